"""The model's base year beside the inventory, category by category."""

import polars as pl

from gains_cli.engine.emissions import emissions
from gains_cli.engine.inventory import GROUP, nearest_figures
from gains_cli.engine.sums import total
from gains_cli.model.dataset import Dataset
from gains_cli.model.lookups import ancestry, basket_members
from gains_cli.model.specs import SOURCE
from gains_cli.model.wording import shown
from gains_cli.validation.check_settings import Checks
from gains_cli.validation.findings import located
from gains_cli.validation.sense.codes import FAR_FROM_INVENTORY
from gains_cli.validation.sense.measures import reported
from gains_cli.validation.sense.outliers import WEIGHT
from gains_cli.validation.sense.slips import apart, compared, likely_slip

_KEY = (*GROUP, "ancestor")
_MODEL, _REPORTED = pl.col("model"), pl.col("reported")
_RATIO = apart(_MODEL, _REPORTED)
_WORSE = 1.1


def _side_by_side(dataset: Dataset) -> pl.LazyFrame:
    """Return ``model`` and ``reported`` in kt CO2eq, for the deepest categories that the inventory has."""
    in_base_year = pl.col("year") == dataset.settings.base_year
    inventory = reported(dataset).filter(in_base_year).with_columns(pl.col("value") * pl.col("gwp"))
    model = emissions(dataset.resolved.where(in_base_year)).select(*GROUP, "category", "kt_co2eq")
    in_baskets = model.join(basket_members(), on="gas").with_columns(gas="basket").drop("basket")
    model = pl.concat([model, in_baskets])
    figures = nearest_figures(model, inventory).select(*_KEY, "reported").unique(_KEY)
    sums = model.join(ancestry(), on="category").group_by(_KEY).agg(model=total(pl.col("kt_co2eq")))
    rows = inventory.join(ancestry(), on="category").sort("distance", "category").group_by(_KEY)
    return figures.join(sums, on=_KEY).join(rows.agg(pl.col("row").first()), on=_KEY).filter(_REPORTED > 0)


def _explained(dataset: Dataset, flagged: pl.DataFrame) -> pl.LazyFrame:
    """Return what the values that other checks doubt weigh within each category."""
    rows = flagged.lazy().join(dataset.sources.lazy().select(*SOURCE, "category"), on=SOURCE, how="left")
    rows = rows.select("country", "year", category=pl.coalesce("category", "part"), weight=WEIGHT).unique()
    return rows.join(ancestry(), on="category").group_by(*_KEY[:2], "ancestor").agg(explained=total(pl.col("weight")))


def far_from_inventory(
    dataset: Dataset, checks: Checks, flagged: pl.DataFrame, beneath: Dataset | None, own: int
) -> list[pl.DataFrame]:
    """Report the gaps that no ``flagged`` value explains, and that the extended dataset does not have already."""
    if dataset.settings.base_year is None or dataset.tables["inventory"].is_empty():
        return []
    gaps = _side_by_side(dataset).with_columns(kt_co2eq=(_MODEL - _REPORTED).abs())
    gaps = gaps.filter(checks.inventory <= _RATIO, pl.col("kt_co2eq") >= checks.min_kt_co2eq)
    gaps = gaps.join(_explained(dataset, flagged), on=[*_KEY[:2], "ancestor"], how="left")
    gaps = gaps.filter(pl.col("explained").fill_null(0.0) < pl.col("kt_co2eq") / 2)
    if beneath:
        before = _side_by_side(beneath).filter(checks.inventory <= _RATIO).select(*_KEY, before=_RATIO)
        gaps = gaps.join(before, on=_KEY, how="left").filter((_WORSE * pl.col("before") < _RATIO).fill_null(True))
    found = gaps.join(dataset.rows("inventory").select("row", "depth"), on="row").collect()
    if found.is_empty():
        return []
    figures = pl.format("{} against {} kt CO2eq", shown(_MODEL, 3), shown(_REPORTED, 3))
    found = found.with_columns(
        compared=compared(_MODEL, _REPORTED),
        likely=likely_slip(_RATIO, pl.col("gas")),
        waiver_key=pl.format("{} {} {}", "country", "ancestor", "gas"),
        waiver_value=figures,
    )
    message = "The model's {gas} in {ancestor} in {country} in {year} is {compared} the inventory's: {waiver_value}."
    hint = (
        "{likely}Check the activities and factors of the category's sources, and the inventory's figure. "
        "If the gap is known, waive this warning with the reason."
    )
    extra = found.select("kt_co2eq", "waiver_key", "waiver_value", "depth", "row", "ancestor")
    parts = []
    for (ancestor,), part in found.group_by("ancestor"):  # one row of the inventory may stand for two categories
        findings = located(dataset.origins, FAR_FROM_INVENTORY, part, message, hint, "value")
        findings = findings.join(extra.filter(ancestor=ancestor), on="row")
        # A submission that opens a gap to another dataset's inventory cannot mend it there.
        ours = pl.when(pl.col("depth") < own)
        place = ours.then(pl.col("sheet", "line", "column", "cell", "value", "row"))
        file = ours.then("file").otherwise(pl.lit(dataset.layers[0].file))
        parts.append(findings.with_columns(place, file=file).drop("depth", "ancestor"))
    return parts
