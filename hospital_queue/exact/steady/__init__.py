"""The long run: the share of time that the clinic spends in each state."""
