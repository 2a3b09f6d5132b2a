"""Why should I trust this? The Method page, and the source paper's own algorithms, figures and tables."""
