"""The checks of one table that compare its rows: repeated keys, and groups that must sum to one."""

from collections.abc import Iterator

import polars as pl

from gains_cli.model.findings import Code
from gains_cli.model.specs import NO_CONTROL, TableSpec
from gains_cli.validation.checks import SCALED, SLACK, Check
from gains_cli.validation.context import Context, by_depth
from gains_cli.validation.keys import group_sum, is_first, packed

DUPLICATE = Code("KEY001", "duplicate-key", "error", "Two rows of one dataset have the same key, in whatever spelling.")
UNBALANCED = Code(
    "RATE001", "rates-do-not-sum-to-one", "error", "The rates of a source, no control included, do not sum to one."
)
MISLABELLED = Code(
    "RATE006",
    "fraction-marked-as-percentage",
    "error",
    "A rate is marked as a percentage, but its group sums to one if it is a fraction.",
)
CODES = (DUPLICATE, MISLABELLED)
"""``UNBALANCED`` is listed with its rule."""
_PERCENT = 0.01


def _key_names(spec: TableSpec) -> list[str]:
    if spec.sums_to_one:
        return ["_group", *(name for name in spec.key if name not in spec.sums_to_one)]
    return ["depth", *spec.key, *(["_exchanged"] if spec.name == "prices" else [])]


def _unique_key(spec: TableSpec) -> Check:
    def explain(failing: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
        if spec.sums_to_one:
            table = table.filter(pl.col("_group").is_in(failing["_group"].implode()))
        key = packed(table, _key_names(spec)).alias("_key")
        keyed = table.select("row", key)
        twins = keyed.filter(pl.col("_key").is_in(failing.select(key).to_series().implode()))
        first = twins.group_by("_key").agg(first_row=pl.col("row").min())
        words = pl.concat_str(
            [pl.col(name).cast(pl.Int32) if name == "year" else name for name in spec.key],
            separator=" ",
            ignore_nulls=True,
        )
        return failing.with_columns(key, key=words).join(first, on="_key")

    return Check(
        DUPLICATE,
        spec.key[0],
        lambda rows: is_first(rows, _key_names(spec)),
        "This row repeats the key of {first}: {key}.",
        "Remove one of the two. Codes that differ only in case or spelling, such as EL and GR, are the same.{copy}",
        explain,
    )


def _fractions_as_such(context: Context) -> Check:
    """A sum of exactly one as typed counts even if the rate is so small that the tolerance would hide it.

    Small percentages without a row for no control are left to the sum, since that row may be all that they lack.
    """
    value = pl.col("value")
    marked = (pl.col("_scale") == _PERCENT) & (value > 0) & (value <= 1)
    has_rest = (~marked & (value > 0)).any() | ((pl.col("technology") == NO_CONTROL).any() & (pl.len() > 1))
    is_whole = (has_rest & SCALED.is_not_null().all()).over("_group")
    off_as_typed, off = ((number.sum().over("_group") - 1).abs() for number in (value, SCALED))
    tolerance = by_depth(context.tolerances) + SLACK
    fits = off_as_typed <= pl.when(off > tolerance).then(tolerance).otherwise(SLACK)
    mislabelled = (marked & is_whole & (off > SLACK) & fits).fill_null(False)

    def passes(rows: pl.DataFrame) -> pl.Expr:
        suspects = rows.select(pl.col("_group").filter(marked)).to_series()
        if suspects.is_empty():
            return pl.repeat(True, pl.len())
        places = rows["_group"].is_in(suspects.implode()).arg_true()
        failing = rows[places].select(mislabelled)
        return pl.lit(pl.repeat(True, rows.height, eager=True).scatter(places, ~failing.to_series()))

    def explain(failing: pl.DataFrame, _: pl.DataFrame) -> pl.DataFrame:
        all_marked = (pl.col("value").sum().over("_group") - 1).abs() <= tolerance  # as under a heading's unit
        cause = pl.when(all_marked).then(pl.lit("fractions"))
        return failing.with_columns(percentage=pl.col("value") * 100, cause=cause)

    return Check(
        MISLABELLED,
        "value",
        passes,
        "The rate {value} is marked as a percentage, but its group sums to 1 if it is a fraction.",
        "If {percentage} % is meant, write that or remove the %. If {value} % is meant, mend the other rates.",
        explain,
    )


def _sums_to_one(spec: TableSpec, context: Context) -> Check:
    def passes(rows: pl.DataFrame) -> pl.Expr:
        return (group_sum(rows, "_scaled") - 1).abs() <= by_depth(context.tolerances) + SLACK

    # Its words are those of the rule with the same code, which first looks for a cause in other tables.
    return Check(UNBALANCED, "value", passes, "The rates of a group do not sum to one.", "")


def key_checks(spec: TableSpec, context: Context) -> Iterator[Check]:
    """Yield a table's checks, to follow those of its cells."""
    yield _unique_key(spec)
    if spec.sums_to_one:
        yield _fractions_as_such(context)
        yield _sums_to_one(spec, context)
