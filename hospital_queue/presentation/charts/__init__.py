"""Results as Plotly figures, each with a text alternative."""
