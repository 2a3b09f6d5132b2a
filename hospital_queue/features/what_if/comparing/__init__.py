"""How do my scenarios compare?"""
