"""How is my clinic doing, and what should I change?"""
