"""The pictures and tables of a service. A page shows each because the service has what it is about."""
