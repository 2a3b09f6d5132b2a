"""How large should a pool be?"""
