"""How should I book?"""
