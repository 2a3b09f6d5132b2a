"""Any steps and types of patient, on shared staff and places."""
