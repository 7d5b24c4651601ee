"""Naming and timing the stages of a design."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

Progress = Callable[[str], None]


@dataclass
class Stages:
    """Tells `progress` of each stage as it begins, and keeps the seconds that each took."""

    progress: Progress | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    def say(self, message: str) -> None:
        if self.progress:
            self.progress(message)

    @contextmanager
    def __call__(self, name: str) -> Iterator[None]:
        self.say(name)
        started = time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started
