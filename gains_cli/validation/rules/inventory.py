"""An inventory must agree with itself."""

import polars as pl

from gains_cli.engine.inventory import GROUP, uncovered, with_parents
from gains_cli.engine.sums import total
from gains_cli.model.categories import TOTAL
from gains_cli.model.dataset import Dataset
from gains_cli.model.findings import Code
from gains_cli.model.lookups import ancestry
from gains_cli.model.wording import joined, listed
from gains_cli.validation.rule import rule, undoubted

CHILDREN_TOLERANCE = 0.005


@rule(
    Code("INV001", "inventory-gap", "warning", "An inventory value is blank. It is a gap, never zero."),
    message="The value for {gas} in {category} of {country} in {year} is blank, so it is a gap.",
    hint="Write the figure or a notation key such as NO or NE, or remove the row.",
    reads=["inventory"],
    column="value",
)
def gap(dataset: Dataset) -> pl.LazyFrame:
    """The row is not used."""
    return dataset.rows("inventory").filter(pl.col("value").is_null() & pl.col("keys").is_null())


@rule(
    Code("INV002", "children-above-parent", "error", "The categories below one sum to over 0.5 % more than it."),
    message="For {gas} of {country} in {year}, category {category} is {value} {unit}, but the categories below it "
    "({below}) "
    "sum to {children}.",
    hint="A category includes those below it. Check the figures and their units.",
    reads=["inventory"],
    column="value",
)
def children_above_parent(dataset: Dataset) -> pl.LazyFrame:
    """Baskets are compared only within one GWP set."""
    numbers = with_parents(dataset.resolved.inventory)
    key = [*GROUP, "gwp_set"]
    families = numbers.drop_nulls("parent").group_by(*key, category="parent")
    sums = families.agg(children=total(pl.col("value")), below=pl.col("category"))
    compared = numbers.join(sums, on=[*key, "category"], nulls_equal=True)
    over = compared.filter(pl.col("children") - pl.col("value") > (CHILDREN_TOLERANCE + 1e-9) * pl.col("value").abs())
    unit = pl.concat_str(pl.lit("kt"), pl.format(" CO2eq {}", "gwp_set"), ignore_nulls=True)
    return undoubted(over, dataset, "inventory", on=["country", "year"]).with_columns(
        unit=unit, below=joined(pl.col("below").list.sort())
    )


@rule(
    Code(
        "INV003",
        "editions-mixed",
        "warning",
        "The inventory of one country and gas mixes submissions, between which figures are revised.",
    ),
    message="The inventory of {gas} for {country} mixes the editions {editions}.",
    hint="Take all years and categories from one submission.",
    reads=["inventory"],
    column="edition",
)
def mixed_editions(dataset: Dataset) -> pl.LazyFrame:
    """The finding is at the first row of the edition that has the fewest."""
    named = (
        dataset.resolved.inventory.drop_nulls("edition")
        .group_by("country", "gas", "edition")
        .agg(pl.col("row").min(), pl.len())
    )
    mixed = named.sort("len", "row", descending=[False, True]).group_by("country", "gas")
    return mixed.agg(pl.col("row").first(), count=pl.len(), editions=listed(pl.col("edition"))).filter(
        pl.col("count") > 1
    )


@rule(
    Code(
        "INV004",
        "basket-not-compared",
        "warning",
        "An inventory figure for a basket is in another GWP set than the run's, and is not compared.",
    ),
    message="This figure for {gas} is in {gwp_set}, and a basket cannot be converted to {wanted}, so it is not "
    "compared with the model.",
    hint="Give each species on its own row, or run with --gwp {gwp_set}.",
    reads=["inventory"],
    column="unit",
)
def basket_not_compared(dataset: Dataset) -> pl.LazyFrame:
    """One finding for each file and set."""
    other = dataset.rows("inventory").filter((pl.col("gwp_set") != dataset.settings.gwp) & (pl.col("value") != 0))
    return other.with_columns(cause="gwp_set", wanted=pl.lit(dataset.settings.gwp))


@rule(
    Code(
        "INV005",
        "inventory-negative",
        "warning",
        "An inventory figure outside land use is negative, which lowers the total.",
    ),
    message="The figure for {gas} in {category} of {country} in {year} is negative.",
    hint="Check its sign. Outside category 4, inventories rarely report removals.",
    reads=["inventory"],
    column="value",
)
def negative(dataset: Dataset) -> pl.LazyFrame:
    """It is used as it stands."""
    return dataset.rows("inventory").filter(pl.col("value") < 0).join(ancestry(), on="category", how="semi")


@rule(
    Code(
        "INV006",
        "inventory-replaced-in-part",
        "warning",
        "A dataset gives some categories for a country, gas and year, and so drops the extended dataset's others.",
    ),
    message="The inventory is replaced whole for each country, gas and year. So for {gas} of {country} in {years}, the "
    "extended dataset's figures for these categories are dropped: {categories}.",
    hint="Give them here too, with a figure or a notation key. 'gains init' writes them all.",
    reads=["inventory"],
    column="category",
)
def replaced_in_part(dataset: Dataset) -> pl.LazyFrame:
    """Any notation key shows that a category was thought of. A total stands for all, if it stands alone."""
    rows = dataset.rows("inventory")
    if len(dataset.layers) == 1:
        return rows.clear()
    used = rows.join(dataset.resolved.inventory, on="row", how="semi")
    nearest = used.group_by(GROUP).agg(pl.col("row", "depth").min())
    farther = rows.select(*GROUP, "category", "value", farther="depth").join(nearest, on=GROUP)
    farther = farther.filter(pl.col("farther") > pl.col("depth")).filter(
        pl.col("farther") == pl.col("farther").min().over(GROUP)
    )
    counted = farther.filter(pl.col("value") > 0).join(ancestry(), on="category", how="semi")
    given = used.filter((pl.col("category") != TOTAL) | (pl.len().over(GROUP) == 1)).with_columns(value=0.0)
    lost = undoubted(uncovered(counted, given), dataset, "inventory", on=["country", "year"])
    return lost.group_by("country", "gas").agg(
        pl.col("row").min(), years=listed(pl.col("year")), categories=listed(pl.col("category"))
    )
