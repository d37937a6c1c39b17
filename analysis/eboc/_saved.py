"""What a file of `eboc solve --save` holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._result import Floats

if TYPE_CHECKING:
    from ._node import Node


@dataclass(frozen=True, eq=False)
class Moment:
    """What a policy was solved for. Periods and regimes are indices."""

    method: str
    state: Floats
    period: float
    regime: float
    steps: Floats
    marks: Floats | None  # of censoring


@dataclass(frozen=True, eq=False)
class SavedPolicy:
    study: str
    states: tuple[str, ...]
    controls: tuple[str, ...]
    cuts: Floats
    moment: Moment | None  # older files lack it


def read_policy(root: Node) -> SavedPolicy:
    states = tuple(root.messages("states", (None,)))
    moment = None
    if "state" in root:
        moment = Moment(
            root.text("method"),
            root.floats("state", (len(states),)),
            root.number("period"),
            root.number("regime"),
            root.floats("observations", (None, None)),
            root.floats("censored", (None, None)) if root.number("format_version") > 1 else None,
        )
    controls = tuple(root.messages("controls", (None,)))
    return SavedPolicy(
        root.text("study"), states, controls, root.floats("cuts", (None, None)), moment
    )
