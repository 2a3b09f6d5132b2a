"""What is the cheapest way to meet my targets?"""
