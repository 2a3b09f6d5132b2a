"""The clinic as a Markov chain: its rules, steady state, waits and day, and the limits of solving it."""
