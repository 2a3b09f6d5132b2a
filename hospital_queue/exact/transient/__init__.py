"""The clinic through time: a day of changing demand and shifts, and a diary of bookings."""
