"""How fast should the tests run?"""
