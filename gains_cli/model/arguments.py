"""Checking the arguments of the public functions, which no command line has parsed."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from gains_cli.errors import UsageError

Names = str | Iterable[str] | None
Years = int | Iterable[int] | None
_KINDS: dict[type, tuple[type, str]] = {
    str: (str, "text"),
    int: (Integral, "a whole number"),
    float: (Real, "a number"),
}


def one(name: str, given: object, kind: type) -> Any:
    """Return a value as a plain ``str``, ``int`` or ``float``, or None for None.

    Raises:
        UsageError: it is of another kind.
    """
    accepted, words = _KINDS[kind]
    if given is None:
        return None
    if isinstance(given, bool) or not isinstance(given, accepted):
        raise UsageError(f"'{name}' takes {words}, not {given!r:.80}.")
    return kind(given)


def several(name: str, given: object, kind: type, *, may_be_empty: bool = False) -> list[Any]:
    """Return the values of a choice: one for a scalar, and none for None, which stands for all.

    Raises:
        UsageError: the choice is empty, or a value is of another kind.
    """
    if given is None:
        return []
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
    if not (values or may_be_empty) or any(value is None for value in values):
        raise UsageError(f"'{name}' {'holds None' if values else 'is empty'}. Name what you want, or leave it out.")
    return [one(name, value, kind) for value in values]
