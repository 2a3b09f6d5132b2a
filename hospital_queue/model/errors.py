"""Errors whose message is written for the user. Anything else is a bug."""


class Refused(ValueError):
    """Input that cannot be used. The message names the cause."""


class TooLarge(Refused):
    """No exact answer within the limits; a simulation can still give an estimate."""


class NoAnswer(Refused):
    """The question is valid, but nothing answers it."""
