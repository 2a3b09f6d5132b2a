"""The style of every chart, and the curves that several features draw."""
