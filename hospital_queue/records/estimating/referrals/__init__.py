"""Tables with a row for each referral to a waiting list."""
