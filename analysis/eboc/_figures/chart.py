"""What a figure module yields."""

from dataclasses import dataclass

from matplotlib.figure import Figure


@dataclass(frozen=True)
class Chart:
    name: str  # safe as part of a file name
    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Skipped:
    reason: str
