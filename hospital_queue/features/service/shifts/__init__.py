"""Who should be on, and when: the best change of shift, and a rota for a team."""
