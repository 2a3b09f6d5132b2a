"""How many slots a week does a waiting list need, and by when?"""
