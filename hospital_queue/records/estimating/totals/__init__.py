"""Tables of totals for each week, month, quarter or year, such as a waiting list's returns."""
