"""How is my service doing, and what should I change? One answer and one search, for every service."""
