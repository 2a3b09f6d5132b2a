"""A waiting list, followed as counts through a fixed set of possible futures."""
