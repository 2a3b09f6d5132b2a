"""What is my clinic like? The first questions, and the sidebar that changes their answers."""
