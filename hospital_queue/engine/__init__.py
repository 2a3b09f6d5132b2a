"""The one place that chooses between an exact answer and a simulated one, within a budget."""
