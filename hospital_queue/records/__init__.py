"""Files from a clinic in, estimates out. Nothing here writes to disk or to a log."""
