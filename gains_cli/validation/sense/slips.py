"""Ratios, in words, and the slips that they point to."""

import polars as pl

from gains_cli.model.wording import shown

N2O_PER_N = 44 / 28
_NITROGEN_TOLERANCE = 1.01
_POWER_TOLERANCE = 1.5
_PREFIX = "was the unit mixed up (kg and t, t and kt, head and 1000 head), or a thousands mark misread?"
_POWERS = (
    (1e6, "A ratio near a million suggests a slip: was the unit mixed up (kg and kt, head and M head)? "),
    (1e3, f"A ratio near 1000 suggests a slip: {_PREFIX} "),
    (1e2, "A ratio near 100 suggests a slip: was a percentage taken for a fraction, or the decimal mark moved? "),
)
_NITROGEN = "A ratio of 44/28 suggests a slip: was N2O-N taken for N2O, or the reverse? The unit can name either. "


def apart(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    """Return the larger of two numbers of one sign over the smaller: at least 1, and infinite beside 0."""
    ratio = pl.max_horizontal(one.abs(), other.abs()) / pl.min_horizontal(one.abs(), other.abs())
    return pl.when(one == other).then(1.0).when(one * other >= 0).then(ratio)


def is_nitrogen(ratio: pl.Expr, gas: pl.Expr) -> pl.Expr:
    """Whether a ratio from ``apart`` is that of N2O to its nitrogen."""
    return ((gas == "N2O") & (apart(ratio, pl.lit(N2O_PER_N)) < _NITROGEN_TOLERANCE)).fill_null(False)


def likely_slip(ratio: pl.Expr, gas: pl.Expr) -> pl.Expr:
    """Return the words that open a hint, or null if the ratio is no telling one."""
    powers = (pl.when(apart(ratio, pl.lit(power)) < _POWER_TOLERANCE).then(pl.lit(words)) for power, words in _POWERS)
    return pl.coalesce(*powers, pl.when(is_nitrogen(ratio, gas)).then(pl.lit(_NITROGEN)))


def compared(value: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """Return the words that stand between a value and what it is compared with."""
    ratio = shown(apart(value, reference), 3)
    return (
        pl.when(value == 0)
        .then(pl.lit("0, unlike"))
        .when(value.abs() > reference.abs())
        .then(pl.format("{} times as high as", ratio))
        .otherwise(pl.format("{} times lower than", ratio))
    )
