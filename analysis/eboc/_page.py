"""index.html. Every piece of text passes through `escape` here, and nowhere else."""

from __future__ import annotations

import base64
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from urllib.parse import quote

from ._backtest import Backtest
from ._result import Method, Result
from ._statistics import overall_mean
from ._wording import SCENARIO_CAVEAT, counted, interval, label, number, percent, shortfall

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>eboc report</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 58rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 3rem; border-bottom: 1px solid #ccc }
a { color: #0072b2 }
figure { margin: 2rem 0; break-inside: avoid }
figcaption { white-space: pre-line }
img { display: block; max-width: 100%; margin: 0 auto .5rem }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .8rem; border-bottom: 1px solid #ddd; text-align: right }
th:nth-child(-n+3), td:nth-child(-n+3) { text-align: left }
pre { background: #f5f5f5; padding: 1rem; overflow-x: auto }
summary { cursor: pointer }
.aside { color: #555; font-size: .9rem }
.notice { background: #fff4dc; border-left: 4px solid #e69f00; padding: .5rem 1rem }
</style>
</head>
<body>
<h1>eboc report</h1>"""

_NOTATION = (
    "V_N is the optimal value under the belief of episode N, and V* its limit as the data grow. "
    "Brackets hold 95% intervals."
)
_COLUMNS = ("method", "solver", "belief", "value", "gap", "own error", "iterations", "converged")
_TABLE_NOTE = (
    "Means over replications: value and gap in the last episode, the solver's work in all. A "
    "method's own error is what it is off by when the noise is known, from its scenarios or solver."
)
_BACKTEST_COLUMNS = ("method", "solver", "belief", "total cost", "a step", "minus the first's")
_BACKTEST_NOTE = "Brackets hold 95% intervals, which allow for the order of the rows in time."


@dataclass(frozen=True)
class Illustration:
    file_stem: str
    title: str
    caption: str
    png: bytes


@dataclass(frozen=True)
class Section:
    result: Result | Backtest
    anchor: str
    illustrations: list[Illustration]
    skipped: list[str]


def _prose(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def _link(target: str, text: str) -> str:
    return f'<a href="{quote(target, safe="#")}">{escape(text)}</a>'


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _method_cells(method: Method) -> list[str]:
    return [
        label(method),
        method.solver,
        method.belief,
        number(overall_mean(method.value[:, -1]), 6),
        number(overall_mean(method.gap[:, -1])),
        number(method.truth_error),
        number(overall_mean(method.iterations)),
        percent(overall_mean(method.converged)),
    ]


def _overview(result: Result) -> str:
    reference, observations = result.reference, result.observations
    text = (
        f"{counted(result.finished, 'replication')} of {counted(len(observations), 'episode')}, "
        f"the last with {counted(int(observations[-1]), 'observation')}; "
        f"eboc {result.eboc_version}."
    )
    if not math.isnan(reference.value):
        text += f" V* = {number(reference.value, 6)} ({reference.value_method})."
    if not math.isnan(reference.sigma):
        text += f" σ = {number(reference.sigma, 4)} ({reference.sigma_method})."
    return text


def _figure(illustration: Illustration, result: Result | Backtest) -> str:
    title, stem = escape(illustration.title), illustration.file_stem
    image = base64.b64encode(illustration.png).decode()
    return (
        f'<figure>\n<img alt="{title}" src="data:image/png;base64,{image}">\n'
        f"<figcaption><b>{title}.</b> {escape(illustration.caption)}"
        f'<div class="aside">From {escape(str(result.path))} · '
        f"{_link(stem + '.pdf', stem + '.pdf')} · {_link(stem + '.png', 'PNG')}</div>"
        "</figcaption>\n</figure>"
    )


def _study(text: str) -> Iterable[str]:
    yield "<details><summary>The study, as resolved</summary>"
    yield f"<pre>{escape(text)}</pre></details>"


def _backtest_summary(backtest: Backtest) -> Iterable[str]:
    yield from (_prose(f"Warning: {message}", "notice") for _, message in backtest.warnings)
    skipped = f", and skipped {counted(backtest.skipped, 'row')}" if backtest.skipped else ""
    yield _prose(
        f"A backtest on {backtest.data}. Each method learned from "
        f"{counted(backtest.history, 'row')}, then lived through {counted(backtest.steps, 'step')} "
        f"in batches of {backtest.batch:,}{skipped}; eboc {backtest.eboc_version}."
    )
    yield from _study(backtest.study)
    yield f"<table>{_row('th', _BACKTEST_COLUMNS)}"
    for index, track in enumerate(backtest.methods.values()):
        difference = interval(track.difference, track.difference_low, track.difference_high)
        costs = number(float(track.cost.sum()), 6), number(track.mean_cost, 6)
        yield _row(
            "td", (track.name, track.solver, track.belief, *costs, difference if index else "")
        )
    yield "</table>"
    yield _prose(_BACKTEST_NOTE, "aside")


def _result_summary(result: Result) -> Iterable[str]:
    if notice := shortfall(result):
        yield _prose(f"This is a {notice}.", "notice")
    yield _prose(_overview(result))
    yield from _study(result.study)
    yield f"<table>{_row('th', _COLUMNS)}"
    yield from (_row("td", _method_cells(method)) for method in result.methods.values())
    yield "</table>"
    yield _prose(_TABLE_NOTE, "aside")


def _section(section: Section) -> Iterable[str]:
    result = section.result
    yield f'<section id="{escape(section.anchor)}">\n<h2>{escape(str(result.path))}</h2>'
    yield from _result_summary(result) if isinstance(result, Result) else _backtest_summary(result)
    yield from (_figure(illustration, result) for illustration in section.illustrations)
    if section.skipped:
        yield _prose(f"Not drawn: {'; '.join(section.skipped)}.", "aside")
    yield "</section>"


def render_page(sections: Sequence[Section]) -> str:
    lines = [_HEAD]
    if any(isinstance(section.result, Result) for section in sections):
        lines.append(_prose(f"{_NOTATION} {SCENARIO_CAVEAT}"))
    if len(sections) > 1:
        links = (_link(f"#{section.anchor}", str(section.result.path)) for section in sections)
        lines.append(f"<nav><ul>{''.join(f'<li>{link}</li>' for link in links)}</ul></nav>")
    for section in sections:
        lines.extend(_section(section))
    return "\n".join([*lines, "</body>\n</html>\n"])
