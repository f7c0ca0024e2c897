"""Users' text as text, and numbers for reading."""

import math
import re
from collections.abc import Sequence

Line = Sequence[str | tuple[str, str]]
"""The pieces of a line on the console, each perhaps with one of rich's styles."""

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_LOG_COMMAND = re.compile(r"##(?=\[|vso\[)")  # CI runners obey these anywhere in a line


def one_line(text: object) -> str:
    """Return text in which no character can start a line, move the cursor or turn the direction of writing."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), _LOG_COMMAND.sub("# #", str(text)))


def unstyled(line: Line) -> str:
    """Return a line's text with its end."""
    return "".join(piece if isinstance(piece, str) else piece[0] for piece in line) + "\n"


def figure(number: float | None, digits: int = 4) -> str:
    """Return a number to about that many significant digits, with thousands marks; nothing for a blank."""
    if number is None:
        return ""
    if number == 0:
        return "0"
    if not 1e-5 <= abs(number) < 1e15:
        return f"{number:.{digits - 1}e}"
    return f"{number:,.{max(0, digits - 1 - math.floor(math.log10(abs(number))))}f}"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as ``2 errors``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def slug(heading: str) -> str:
    """Return the anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
