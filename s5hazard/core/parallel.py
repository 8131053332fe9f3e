"""Work spread over the cores that this process may use."""

import os
from collections.abc import Callable
from typing import TypeAlias

# Called with a stage's name, the work done and the work in all.
Progress: TypeAlias = Callable[[str, int, int], None]


def no_progress(stage: str, done: int, total: int) -> None:
    """The default `Progress`: the library prints nothing."""


def part_of(
    progress: Progress, index: int, count: int, name: str | None = None, *, passes: int = 1
) -> Progress:
    """For some of `count` equal passes over the same work, under another stage's name if given."""
    return lambda stage, done, total: progress(
        name or stage, (index * total + passes * done) // count, total
    )


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
