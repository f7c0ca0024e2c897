"""Looking up one parameter for a place and year, as expressions.

A method reads dozens of parameters for a few thousand cells, so its cost lies in the size of its plan. A
binary search in a sorted literal is far smaller than the joins that would do the same.
"""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from typing import Literal

import polars as pl

from gains_cli.model.resolved import PLACE

Beyond = Literal["missing", "assume", "hold", "limit"]
"""As ``Given.add`` says. ``limit`` is ``hold`` for a ceiling, which a later default may lower but never raise."""
VALUES = pl.Schema(
    {
        **dict.fromkeys((*PLACE, "technology", "gas"), pl.String()),
        "year": pl.Int32(),
        "value": pl.Float64(),
        "row": pl.UInt32(),
        "is_default": pl.Boolean(),
    }
)
_SPAN = 10_000  # more than any year, so that a series and a year make one sortable number
_NOWHERE = 2**61


@dataclass(frozen=True)
class Lookup:
    """The expressions that find a parameter, in a frame that has ``_place`` and ``_year``.

    Attributes:
        stages: working columns, to be added in three turns before the others are read.
        rows: the ids of the rows behind the value; the first is null only if there is none.
        assumed: where the value is held beyond its years, if that is to be marked.
    """

    value: pl.Expr
    rows: tuple[pl.Expr, ...]
    stages: tuple[list[pl.Expr], list[pl.Expr], list[pl.Expr]] = ([], [], [])
    assumed: pl.Expr | None = None


def _series_key(details: pl.Series, detail: pl.Expr | None) -> pl.Expr:
    number = pl.col("_place").cast(pl.Int64) * (len(details) + 1)
    if detail is not None:
        number += detail.replace_strict(details, pl.int_range(1, len(details) + 1, eager=True), default=0)
    return (number * _SPAN).fill_null(_NOWHERE)


class Series:
    """The rows of one parameter that apply to a method's places.

    Attributes:
        rows: shaped as ``VALUES``, sorted by place, technology or gas, and year.
        is_dated: some row names a year.
        constant: the value and the row, if one row holds for every place and year, or there is none.
        is_complete: a value is sure to be found for every place and year.
    """

    def __init__(self, indexed: pl.DataFrame, details: pl.Series, places: int, per: str | None) -> None:
        """Take a part of what ``index`` returns, and the number of the method's places."""
        self._rows, self._details, self._per = indexed, details, per
        self.rows = rows = indexed.slice(1, indexed.height - 2)
        undated = rows["year"].null_count()
        self.is_dated, self._has_undated = undated < rows.height, undated > 0
        everywhere = not per and undated == places
        self.is_complete = everywhere and not rows["value"].has_nulls()
        self.constant = None
        if everywhere and not self.is_dated and rows["row"].n_unique() == rows["value"].n_unique() == 1:
            self.constant = (rows["value"][0], rows["row"][0])
        elif rows.is_empty():
            self.constant = (None, None)

    def _at(self, column: str, index: pl.Expr) -> pl.Expr:
        return pl.lit(self._rows[column]).gather(index)

    def _last_up_to(self, key: pl.Expr) -> pl.Expr:
        return pl.lit(self._rows["key"]).search_sorted(key, side="right") - 1

    def _never_loosened(self) -> "Series":
        """Put the dataset's latest own row in the place of each later default that is higher."""
        own = pl.when(~pl.col("is_default")).then(pl.col("value", "row"))
        latest = own.forward_fill().over(pl.col("key") // _SPAN).name.prefix("own_")
        looser = pl.col("value") > pl.col("own_value")
        capped = copy(self)
        capped._rows = self._rows.with_columns(latest).with_columns(
            pl.when(looser).then(f"own_{name}").otherwise(name).alias(name) for name in ("value", "row")
        )
        return capped

    def look_up(self, prefix: str, interpolate: bool, beyond: Beyond) -> Lookup:
        """Return the expressions, whose working columns start with ``prefix``.

        The first that holds is taken: the row of that year; the dataset's own row for every year; the line
        between two years; the nearest year; the default for every year. But the dataset's first year is never
        held backwards over such a default, so that a row for 2030 leaves the past alone.
        """
        if beyond == "limit":
            return self._never_loosened().look_up(prefix, interpolate, "hold")
        if self.constant is not None:
            return Lookup(pl.lit(self.constant[0], pl.Float64), (pl.lit(self.constant[1], pl.UInt32),))
        names = ("series", "key", "every", "at", "first", "second")
        series, key, every, at, first, second = (pl.col(f"{prefix}_{name}") for name in names)
        base = _series_key(self._details, pl.col(self._per) if self._per else None)
        wanted = base + pl.col("_year").clip(1, _SPAN - 1).fill_null(0)
        searches = {"series": base, "key": wanted}
        choices: list[tuple[pl.Expr, pl.Expr]] = []
        key0, key1 = self._at("key", at), self._at("key", at + 1)
        if self.is_dated:
            searches["at"] = self._last_up_to(wanted)
            choices.append(((key0 == key) & (key > series), at))
        if self._has_undated:
            searches["every"] = self._last_up_to(base)
            undated = self._at("key", every) == series
            choices.append((undated & ~self._at("is_default", every) if self.is_dated else undated, every))
        before, after = key0 > series, (key1 < series + _SPAN) & (key > series)
        taken = pl.any_horizontal(False, *(condition.fill_null(False) for condition, _ in choices))
        between, assumed = before & after & ~taken, None
        if self.is_dated and interpolate:
            choices.append((before & after, at))
        if self.is_dated and beyond != "missing":
            held = before != after
            if self._has_undated:
                held &= before | ~undated | self._at("is_default", at + 1)
            choices.append((held, pl.when(before).then(at).otherwise(at + 1)))
            assumed = held & ~taken if beyond == "assume" else None
        if self.is_dated and self._has_undated:
            choices.append((undated, every))
        chosen = {
            "first": pl.coalesce(
                *(pl.when(condition).then(index) for condition, index in choices), pl.lit(None, pl.UInt32)
            )
        }
        value, rows = self._at("value", first), [self._at("row", first)]
        if self.is_dated and interpolate:
            chosen["second"] = pl.when(between).then(at + 1)
            line = value + (self._at("value", second) - value) * (key - key0) / (key1 - key0)
            value = pl.when(second.is_null()).then(value).otherwise(line)
            rows.append(self._at("row", second))
        working = [
            [expression.alias(f"{prefix}_{name}") for name, expression in part.items()]
            for part in (searches, chosen, {"value": value})
        ]
        return Lookup(pl.col(f"{prefix}_value"), tuple(rows), (working[0], working[1], working[2]), assumed)


def index(
    values: pl.DataFrame, places: pl.DataFrame, declared: pl.DataFrame
) -> tuple[Mapping[tuple[str, str], pl.DataFrame], pl.Series]:
    """Sort the rows of all methods' parameters at once.

    Args:
        values: ``method``, ``parameter`` and the columns of ``VALUES``.
        places: each place with its number in ``_place``.
        declared: each ``method`` and ``parameter``, whether it has rows or not.

    Returns:
        The rows of each method and parameter with their ``key``, between a first and a last row that keep every
        search within bounds; and the technologies and gases, in the order of their numbers.
    """
    detail = pl.coalesce("technology", "gas").cast(pl.String)
    details = values.select(detail.drop_nulls().unique().sort()).to_series()
    numbered = declared.with_row_index("_series")
    key = _series_key(details, detail) + pl.col("year").fill_null(0)
    keyed = values.lazy().join(places.lazy(), on=PLACE).join(numbered.lazy(), on=declared.columns)
    ends = [numbered.lazy().select("_series", key=pl.lit(end, pl.Int64)) for end in (-_SPAN, 2 * _NOWHERE)]
    rows = (
        pl.concat([keyed.select("_series", *VALUES, key=key), *ends], how="diagonal")
        .sort("_series", "key")
        .cast(VALUES)
    )
    found = rows.collect(engine="in-memory").rechunk()
    starts = [*(found["key"] == -_SPAN).arg_true(), found.height]
    parts = zip(declared.iter_rows(), starts, starts[1:], strict=False)
    return {name: found.slice(start, stop - start) for name, start, stop in parts}, details
