"""What a feature gives the command line."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple


class Command(NamedTuple):
    """A subcommand. `flags` adds its own to a parser, and `run` returns the text to print."""

    name: str
    summary: str
    flags: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], str]
    uses_highs: bool = False
