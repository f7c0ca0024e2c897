"""The cases of ``tests/cases/editions``, which the tests check and ``docs/editions.md`` lists.

A file is named after its dataset, and has a ``title``, an ``about`` in Markdown, and cases. These are written like
the method cases, with these additions.

A case
    - runs on the bundled dataset itself, unless it has ``files``; their ``dataset.toml`` extends it by default;
    - may have an ``about``, which the page prints above its table;
    - may have a published ``curve``, whose ``rows`` the page sets beside our steps that match their ``where``.

An expectation
    - names one column. With a ``place`` in the publication, a ``label`` and a ``unit``, it is listed on the page;
    - gives the published value; or, where that cannot be reproduced, the value worked by hand, with the published
      one as ``printed`` and the reason as ``why``;
    - may have ``take`` (``sum``, ``min``, ``max`` or ``mean`` of the rows), ``times`` (a factor to the published
      unit), ``countries`` and ``years`` (as ``--country`` and ``--year``), and lists of alternatives in ``where``;
    - may have the ``result`` ``left-out``, which is that table of ``gains mac``.
"""

import math
import tomllib
from dataclasses import dataclass
from functools import cache

import polars as pl

import gains_cli
from gains_cli.pipeline import loading
from gains_cli.reading import read_dataset
from tests.support import CASES, write_dataset

_KEYS = {
    "result",
    "where",
    "tolerance",
    "label",
    "place",
    "unit",
    "printed",
    "why",
    "take",
    "times",
    "countries",
    "years",
}


@dataclass(frozen=True)
class Comparison:
    expectation: dict
    expected: float
    ours: float | None

    @property
    def published(self):
        return self.expectation.get("printed", self.expected)

    @property
    def agrees(self):
        tolerance = self.expectation.get("tolerance")
        limits = {"rel_tol": 1e-6, "abs_tol": 1e-12} if tolerance is None else {"abs_tol": tolerance}
        return self.ours is not None and math.isclose(self.ours, self.expected, **limits)


def editions():
    """Return each file's content, by the name of its dataset."""
    paths = sorted((CASES / "editions").glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def bundled_dataset(name):
    return loading.checked(read_dataset(f"@{name}"))


def dataset_of(name, case, folder):
    if "files" not in case:
        return bundled_dataset(name)
    return loading.checked(
        read_dataset(write_dataset(folder, {"dataset.toml": f'format = 1\nextends = "@{name}"\n', **case["files"]}))
    )


def matching(rows, where):
    for name, wanted in where.items():
        alternatives = wanted if isinstance(wanted, list) else [wanted]
        rows = rows.filter(pl.col(name).cast(pl.String).is_in([str(each) for each in alternatives]))
    return rows


def comparisons(dataset, case):
    """Yield each expectation of a case with what the program gives."""

    @cache
    def result(name, countries, years):
        chosen, years = countries or None, years or None
        if name in ("emissions", "mac", "calibrate"):
            return getattr(gains_cli, name)(dataset, chosen, years)
        if name == "left-out":
            return gains_cli.mac(dataset, chosen, years, show=name)
        return gains_cli.resolved(dataset, name, chosen, years)

    for expectation in case.get("expect", []):
        (column,) = set(expectation) - _KEYS
        rows = result(expectation["result"], *(tuple(expectation.get(key, ())) for key in ("countries", "years")))
        rows = matching(rows, expectation.get("where", {}))
        found = rows[column].drop_nulls().cast(pl.Float64).sort()
        ours = getattr(found, expectation.get("take", "sum"))() * expectation.get("times", 1) if len(found) else None
        yield Comparison(expectation, expectation[column], ours)
