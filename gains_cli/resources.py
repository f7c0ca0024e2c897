"""Access to the data folders that ship with the program."""

import csv
from functools import cache
from pathlib import Path
from typing import Literal


@cache
def bundled(name: Literal["schemas", "templates", "inputs"]) -> Path:
    """Return a bundled folder: inside the package if installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "_data"
    return (installed if installed.is_dir() else package.parent) / name


def code_list(name: str) -> list[dict[str, str]]:
    """Return the rows of ``schemas/codes/<name>.csv``."""
    with (bundled("schemas") / "codes" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
