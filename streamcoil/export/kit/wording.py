"""What the steps of the instructions are made of."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from streamcoil.export.kit.dowels import Dowel
from streamcoil.export.kit.making import Kit
from streamcoil.export.kit.materials import Table
from streamcoil.export.kit.pictures import Scene


@dataclass(frozen=True, eq=False)
class Step:
    """One thing to do: its title, its sentences, its picture and any table."""

    title: str
    sentences: list[str]
    scene: Scene
    table: Table = field(default_factory=list)


def listed(words: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *firsts, last = words
    return f"{', '.join(firsts)} and {last}" if firsts else last


def counted(labels: Iterable[str]) -> str:
    """Such as "2 × no. 7 and 1 × no. 9"."""
    counts = Counter(labels).items()
    return listed(f"{count} × {x if x == 'rod' else f'no. {x}'}" for x, count in counts)


def dowel_list(kit: Kit, dowels: Iterable[Dowel]) -> str:
    """Which pieces they are, and how many of each."""
    labels = [kit.dowels[each].label for each in dowels]
    return counted(labels) if labels else "none"
