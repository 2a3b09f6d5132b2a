"""What happens if an input changes?"""
