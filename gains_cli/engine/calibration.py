"""The residual between inventory and model, for CH4 and N2O (sections 2.5 and 6 of the 2020 edition)."""

import polars as pl

from gains_cli.engine.inventory import GROUP, IS_NUMBER, figures, uncovered
from gains_cli.engine.sums import total
from gains_cli.model.categories import TOTAL, WASTE
from gains_cli.model.lookups import ancestry
from gains_cli.model.resolved import Resolved
from gains_cli.model.settings import Settings
from gains_cli.model.specs import SOURCE

GASES = ("CH4", "N2O")
_SERIES = ("country", "gas")


def _within(rows: pl.LazyFrame, branch: str) -> pl.LazyFrame:
    return rows.join(ancestry().filter(pl.col("ancestor") == branch), on="category", how="semi")


def _listed(names: pl.Expr) -> pl.Expr:
    return names.cast(pl.String).unique().sort().str.join(", ")


def _side_by_side(model: pl.LazyFrame, inventory: pl.LazyFrame, branch: str, prefix: str) -> list[pl.LazyFrame]:
    """Return the model's sum, the inventory's figure and the categories that it leaves out, within a branch."""
    model, inventory = _within(model, branch), _within(inventory, branch)
    reported = figures(inventory).filter(pl.col("category") == branch)
    # Notation keys above a category say nothing of a national total.
    speaking = inventory.filter(IS_NUMBER | (pl.col("category") != TOTAL))
    lacking = uncovered(model.filter(pl.col("kt") > 0).select(*GROUP, "category").unique(), speaking)
    return [
        model.group_by(GROUP).agg(total(pl.col("kt")).alias(f"{prefix}model_kt")),
        reported.select(*GROUP, pl.col("value").alias(f"{prefix}inventory_kt")),
        lacking.group_by(GROUP).agg(_listed(pl.col("category")).alias(f"{prefix}uncovered")),
    ]


def _changed_sources(cells: pl.LazyFrame, model: pl.LazyFrame, base_year: int | None) -> pl.LazyFrame:
    """Return the sources of a gas that a year has and the base year lacks, or the reverse."""
    emitters = model.select(*_SERIES, *SOURCE).unique()
    present = cells.select("country", "year", *SOURCE, here=True)
    at_base = present.filter(pl.col("year").eq_missing(base_year)).select("country", *SOURCE, at_base="here")
    every = cells.select("country", "year").unique().join(emitters, on="country")
    every = every.join(present, on=["country", "year", *SOURCE], how="left").join(
        at_base, on=["country", *SOURCE], how="left"
    )
    changed = every.filter(pl.col("here").is_null() != pl.col("at_base").is_null())
    return changed.group_by(GROUP).agg(changed=_listed(pl.format("{} {}", *SOURCE)))


def _residual(settings: Settings) -> pl.Expr:
    carried = pl.col("base_inventory_kt") - pl.col("base_model_kt") - pl.col("waste_residual_kt").fill_null(0.0)
    if settings.calibration != "constant":
        carried = carried * pl.col("model_kt") / pl.col("base_model_kt")
    later = pl.col("year") > pl.lit(settings.base_year, pl.Int32)
    return pl.when(later).then(carried).otherwise(pl.col("inventory_kt") - pl.col("model_kt"))


def _reason(settings: Settings) -> pl.Expr:
    """Say why there is no residual; null where there is one."""
    if settings.calibration == "none":
        return pl.lit("calibration is set to none")
    if settings.base_year is None:
        return pl.lit("the dataset sets no base_year")
    year = pl.col("year").clip(upper_bound=settings.base_year)

    def governing(name: str) -> pl.Expr:
        return pl.when(pl.col("year") > settings.base_year).then(f"base_{name}").otherwise(name)

    reasons = (
        (pl.col("model_kt").is_null(), pl.format("the model has no source of {} in {}", "gas", "year")),
        (
            pl.col("base_model_kt").fill_null(0.0) == 0,
            pl.format(f"the model has no {{}} emissions in the base year {settings.base_year}", "gas"),
        ),
        (governing("inventory_kt").is_null(), pl.format("the inventory has no {} figure for {}", "gas", year)),
        (
            governing("uncovered").is_not_null(),
            pl.format(
                "the inventory of {} has no total, and no number, NO, NA or IE for {}", year, governing("uncovered")
            ),
        ),
        (
            pl.col("changed").is_not_null(),
            pl.format(f"the sources of {{}} differ from those of {settings.base_year}: {{}}", "year", "changed"),
        ),
        (pl.col("model_kt") + _residual(settings) < 0, pl.lit("the calibrated total would be negative")),
    )
    return pl.coalesce(pl.when(condition).then(text) for condition, text in reasons)


def calibration(resolved: Resolved, emissions: pl.LazyFrame, settings: Settings) -> pl.LazyFrame:
    """Set the model beside the inventory, for each country, year and gas that either has.

    Args:
        resolved: with all years of its countries, and ``emissions`` likewise.

    Returns:
        ``country``, ``year``, ``gas``, ``model_kt``, ``inventory_kt``, ``residual_kt`` (inventory - model),
        ``calibrated_kt``, and the ``reason`` where the last two are null. Also ``waste_model_kt`` and
        ``waste_inventory_kt`` (category 5; null unless the inventory covers it), and ``waste_residual_kt``:
        what was taken out of the base year's residual before carrying it forward, or null if nothing was.
    """
    calibrated = pl.col("gas").is_in(GASES)
    model = _within(emissions.filter(calibrated), TOTAL)
    years = resolved.cells.select("country", "year").unique()
    inventory = resolved.inventory.filter(calibrated).join(years, on=["country", "year"], how="semi")
    frame = pl.concat([model.select(GROUP), inventory.select(GROUP)]).unique()
    for part in (
        *_side_by_side(model, inventory, TOTAL, ""),
        *_side_by_side(model, inventory, WASTE, "waste_"),
        _changed_sources(resolved.cells, model, settings.base_year),
        _within(inventory, WASTE).group_by(GROUP).agg(waste_elsewhere=pl.col("keys").str.contains("IE").any()),
    ):
        frame = frame.join(part, on=GROUP, how="left")
    has_waste = pl.col("waste_model_kt") > 0
    is_none = has_waste & ~pl.col("waste_elsewhere").fill_null(False)  # where it has no number
    waste = pl.when(is_none).then(pl.col("waste_inventory_kt").fill_null(0.0)).otherwise("waste_inventory_kt")
    frame = frame.with_columns(waste_inventory_kt=pl.when(pl.col("waste_uncovered").is_null()).then(waste))
    excluded = has_waste & (pl.col("gas") == "CH4") & pl.lit(settings.calibration == "proportional_excluding_waste")
    base = frame.filter(pl.col("year").eq_missing(settings.base_year)).select(
        *_SERIES,
        pl.col("model_kt", "inventory_kt", "uncovered").name.prefix("base_"),
        waste_residual_kt=pl.when(excluded).then(pl.col("waste_inventory_kt") - pl.col("waste_model_kt")),
    )
    frame = frame.join(base, on=_SERIES, how="left").with_columns(reason=_reason(settings))
    frame = frame.with_columns(residual_kt=pl.when(pl.col("reason").is_null()).then(_residual(settings)))
    return frame.select(
        *GROUP,
        "model_kt",
        "inventory_kt",
        "residual_kt",
        (pl.col("model_kt") + pl.col("residual_kt")).alias("calibrated_kt"),
        "reason",
        "waste_model_kt",
        "waste_inventory_kt",
        "waste_residual_kt",
    ).sort(GROUP)
