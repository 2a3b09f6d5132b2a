"""The clinic and how it behaves: inputs, transition rules, steady state, waits, the day and simulation."""
