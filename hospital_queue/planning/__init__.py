"""Decisions: sweeps, costs, targets, best rates, staffing, pooling and the roster."""
