"""Tables with a row for each period, or for each pool."""
