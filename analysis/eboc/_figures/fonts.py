"""Draws a name as it is written, whatever its characters."""

from __future__ import annotations

import textwrap
from functools import cache

from matplotlib import font_manager

MAIN_FAMILY = "DejaVu Sans"  # Matplotlib always has it
_LINE_LENGTH = 36


@cache
def _font_files() -> dict[str, str]:
    """The regular face of each installed family, the preferred families first."""
    fonts = sorted(
        font_manager.fontManager.ttflist,
        key=lambda font: (
            font.name != MAIN_FAMILY,
            "Sans" not in font.name,
            font.name,
            font.weight not in (400, "normal"),
        ),
    )
    files: dict[str, str] = {}
    for font in fonts:
        # Last Resort claims every character, and draws a box for each.
        if font.style == "normal" and not font.name.replace(" ", "").startswith("LastResort"):
            files.setdefault(font.name, font.fname)
    return files


@cache
def _characters(family: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(_font_files()[family]).get_charmap())
    except (OSError, RuntimeError):  # a font that FreeType cannot open has nothing to offer
        return frozenset()


def _family_with(character: str) -> str | None:
    if not character.isprintable():
        return None
    return next((family for family in _font_files() if ord(character) in _characters(family)), None)


def families_for(text: str) -> list[str]:
    """The main family, then the fallbacks that the text needs."""
    needed = {family for character in text if (family := _family_with(character))}
    return [MAIN_FAMILY, *sorted(needed - {MAIN_FAMILY})]


def undrawable(text: str) -> str:
    return "".join(c for c in dict.fromkeys(text) if not _family_with(c))


def literal(text: str) -> str:
    """Text that Matplotlib will not read as mathematics, wrapped to fit a legend.

    A character without a glyph becomes its code point, since empty boxes all look alike.
    """
    drawable = "".join(c if _family_with(c) else f"[U+{ord(c):04X}]" for c in text)
    unbroken = drawable.replace("(no bound)", "(no\N{NO-BREAK SPACE}bound)")
    wrapped = textwrap.fill(unbroken, _LINE_LENGTH).replace("\N{NO-BREAK SPACE}", " ")
    return wrapped.replace("$", r"\$")
