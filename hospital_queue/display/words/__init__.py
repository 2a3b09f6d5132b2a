"""Amounts, verdicts and refusals as a manager would say them."""
