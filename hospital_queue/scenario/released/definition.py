"""What every released kind has."""

from functools import cached_property

from ..definition import Scenario
from ..service.definition import Service


class Released(Scenario):
    """It is only ever read. Making its `service` checks that its parts fit together."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check()
        assert self.service

    def _check(self) -> None:
        """Whatever must hold before it can be converted."""

    @cached_property
    def service(self) -> Service:
        return self._converted()

    def _converted(self) -> Service:
        raise NotImplementedError
