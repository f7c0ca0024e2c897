"""Reading figures off an inventory, in which parents stand beside their children."""

import polars as pl

from gains_cli.engine.sums import total
from gains_cli.model.categories import TOTAL
from gains_cli.model.lookups import ancestry

GROUP = ("country", "year", "gas")
IS_NUMBER = pl.col("value").is_not_null()
ACCOUNTS = IS_NUMBER | pl.col("keys").str.contains(r"^(NO|NA|IE)(, (NO|NA|IE))*$").fill_null(False)
"""Whether a row accounts for its category: NE and C leave emissions out of the sum."""
IS_NEAR = (
    (pl.col("ancestor") == pl.col("category"))
    | pl.col("ancestor").cast(pl.String).str.contains(".", literal=True)
    | ~pl.col("gas").is_in(["CH4", "N2O"])
)
"""Whether an ``ancestor`` may stand in for a ``category``. Of CH4 and N2O, a whole sector such as 3 holds much else."""


def with_parents(inventory: pl.LazyFrame) -> pl.LazyFrame:
    """Return the numbers that count in a total, each with the nearest number above it as ``parent``, or null."""
    numbers = inventory.filter(IS_NUMBER).join(ancestry(), on="category", how="semi")
    above = numbers.select(*GROUP, "category").join(ancestry().filter(pl.col("distance") > 0), on="category")
    nearest = (
        above.join(numbers, left_on=[*GROUP, "ancestor"], right_on=[*GROUP, "category"], how="semi")
        .filter(pl.col("distance") == pl.col("distance").min().over(*GROUP, "category"))
        .select(*GROUP, "category", parent="ancestor", parent_distance="distance")
    )
    return numbers.join(nearest, on=[*GROUP, "category"], how="left")


def figures(inventory: pl.LazyFrame) -> pl.LazyFrame:
    """Return ``value`` for every category that has a number at or below it: its own, else the topmost below.

    ``total`` is one such category. A parent is never added to its children.
    """
    within = with_parents(inventory).join(ancestry(), on="category")
    topmost = within.filter((pl.col("parent_distance") > pl.col("distance")).fill_null(True))
    return topmost.group_by(*GROUP, category="ancestor").agg(total(pl.col("value")).alias("value"))


def nearest_figures(needs: pl.LazyFrame, inventory: pl.LazyFrame) -> pl.LazyFrame:
    """Find the figure for each category: at or below it, else the nearest number above it, short of the total.

    Returns:
        The needs' ``country``, ``year``, ``gas`` and ``category``, with the ``ancestor`` whose figure is ``reported``,
        and its ``inventory_row`` if one row gives it.
    """
    target = [*GROUP, "ancestor"]
    stated = inventory.filter(IS_NUMBER).select(*GROUP, ancestor="category", stated="value", inventory_row="row")
    summed = figures(inventory).select(*GROUP, ancestor="category", summed="value")
    found = (
        needs.select(*GROUP, "category")
        .unique()
        .join(ancestry().filter(pl.col("ancestor") != TOTAL), on="category")
        .join(stated, on=target, how="left")
        .join(summed, on=target, how="left")
        .with_columns(reported=pl.when(pl.col("distance") == 0).then("summed").otherwise("stated"))
        .drop_nulls("reported")
    )
    nearest = found.filter(pl.col("distance") == pl.col("distance").min().over(*GROUP, "category"))
    return nearest.select(*target, "category", "reported", "inventory_row")


def uncovered(modelled: pl.LazyFrame, inventory: pl.LazyFrame) -> pl.LazyFrame:
    """Keep the modelled categories that have no number, NO, NA or IE at, above or below them."""
    given = inventory.filter(ACCOUNTS).select(*GROUP, "category")
    key = [*GROUP, "category"]
    below = given.join(ancestry(), on="category").select(*GROUP, category="ancestor")
    above = modelled.select(key).join(ancestry(), on="category")
    above = above.join(given, left_on=[*GROUP, "ancestor"], right_on=key, how="semi")
    return modelled.join(below, on=key, how="anti").join(above, on=key, how="anti")
