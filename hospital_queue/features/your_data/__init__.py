"""What are my clinic's numbers?"""
