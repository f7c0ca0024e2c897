"""Building the text of findings and notes as columns, so that a million of them cost no Python loop."""

from collections.abc import Callable, Iterable
from string import Formatter

import polars as pl

from gains_cli.model.specs import SOURCE
from gains_cli.model.text import suggestion

_QUOTED = 80
_LISTED = 6
_SUGGESTED = 200


def shown(number: pl.Expr, digits: int = 6) -> pl.Expr:
    """Return a number as text, to some significant digits."""
    return number.cast(pl.Float64).round_sig_figs(digits).cast(pl.String).str.strip_suffix(".0")


def quoted(text: pl.Expr) -> pl.Expr:
    """Return a cell's text, cut short if it is long."""
    text = text.cast(pl.String)
    return pl.when(text.str.len_chars() > _QUOTED).then(text.str.head(_QUOTED) + "...").otherwise(text)


def listed(values: pl.Expr) -> pl.Expr:
    """Aggregate distinct values to a short list in words."""
    return joined(values.drop_nulls().unique().sort().implode())


def joined(values: pl.Expr, separator: str = ", ") -> pl.Expr:
    """Return a list column as a short list in words."""
    first = values.list.head(_LISTED).cast(pl.List(pl.String)).list.join(separator)
    more = values.list.len().cast(pl.Int64) - _LISTED
    return pl.when(more > 0).then(pl.format("{} and {} more", first, more)).otherwise(first)


SOURCES = listed(pl.format("{} {}", *SOURCE)).alias("sources")
"""Aggregates the sources that share a cause."""


def scope() -> pl.Expr:
    """Return the ``country`` and ``year`` of a row in words; either may be blank."""
    return pl.format(
        "{} in {}",
        pl.col("country").cast(pl.String).fill_null("every country"),
        pl.col("year").cast(pl.String).fill_null("every year"),
    )


def suggested(typed: pl.Expr, names: Callable[[], Iterable[str]]) -> pl.Expr:
    """Return ``Did you mean ...? `` or the empty text. Only the first distinct values are looked up."""

    def look_up(values: pl.Series) -> pl.Series:
        distinct = values.drop_nulls().unique().sort().head(_SUGGESTED).to_list()
        known = list(names()) if distinct else []
        answers = [suggestion(value, known) for value in distinct]
        return values.replace_strict(distinct, answers, default="", return_dtype=pl.String)

    return typed.cast(pl.String).map_batches(look_up, pl.String)


def filled(template: str, schema: pl.Schema) -> pl.Expr:
    """Return a text in which each ``{name}`` is replaced by that column."""
    parts = []
    for literal, name, _, _ in Formatter().parse(template):
        parts.append(pl.lit(literal))
        if name:
            column = pl.col(name)
            is_code = schema[name] == pl.Categorical
            parts.append(shown(column) if schema[name].is_float() else quoted(column) if is_code else column)
    return pl.concat_str(parts, ignore_nulls=True) if parts else pl.lit("")
