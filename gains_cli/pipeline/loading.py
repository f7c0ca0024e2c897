"""From the cells of files to a checked and resolved dataset."""

from collections.abc import Callable, Collection
from dataclasses import replace

import polars as pl

from gains_cli.errors import UsageError
from gains_cli.model.dataset import EXPLICIT, Dataset
from gains_cli.model.raw import Layer, RawDataset
from gains_cli.model.settings import FIRST_YEAR, GWP_SETS, LAST_YEAR, Settings
from gains_cli.pipeline.derive import derive
from gains_cli.pipeline.resolution import resolved
from gains_cli.pipeline.stages import matched_years, staged
from gains_cli.reading import codes as reading
from gains_cli.validation import derived, rules, waivers, whole
from gains_cli.validation.codes import all_codes
from gains_cli.validation.findings import as_frame, in_order
from gains_cli.validation.rule import apply
from gains_cli.validation.tables import check_tables

Beneath = Callable[[Dataset, Collection[str] | None], Dataset]


def _for_run(settings: Settings, gwp: str | None, base_year: int | None) -> Settings:
    if gwp is not None and gwp.upper() not in GWP_SETS:
        raise UsageError(f"'{gwp}' is no GWP set. The sets are {', '.join(GWP_SETS)}.")
    if base_year is not None and not FIRST_YEAR <= base_year <= LAST_YEAR:
        raise UsageError(f"The base year must lie from {FIRST_YEAR} to {LAST_YEAR}, not {base_year}.")
    return replace(settings, gwp=gwp.upper() if gwp else settings.gwp, base_year=base_year or settings.base_year)


def computed(dataset: Dataset) -> Dataset:
    """Take checked tables through the methods, the choice of rows and the stages, with the rules on each."""
    dataset = resolved(apply(derive(dataset), rules.ON_DERIVED))
    if dataset.tables["activities"].is_empty() and "activities" not in dataset.doubts["table"]:
        return apply(dataset, rules.WITHOUT_ACTIVITIES)
    return staged(apply(dataset, rules.ON_RESOLVED))


def extended(dataset: Dataset, countries: Collection[str] | None = None, depth: int = 1) -> Dataset:
    """Compute the dataset that one extends, with the run's settings and sources, for some countries or all."""
    farther = pl.col("depth").is_between(depth, len(dataset.layers) - 1) & (pl.col("kind") == EXPLICIT)
    tables = {name: rows.filter(farther) for name, rows in dataset.tables.items()}
    if countries is not None:
        for name in ("activities", "parameters"):
            tables[name] = tables[name].filter(pl.col("country").is_in(list(countries)).fill_null(True))
    start = Dataset(
        settings=dataset.settings,
        layers=dataset.layers,
        sources=dataset.sources,
        origins=dataset.origins,
        tables=tables,
    )
    return computed(start)


def _beside_extended(dataset: Dataset, beneath: Beneath) -> Dataset:
    """Say what the dataset changes in a year on which other years rest."""
    if len(dataset.layers) == 1 or not dataset.ok:
        return dataset
    base_year = dataset.settings.base_year
    years = matched_years(dataset) | ({base_year} if base_year else set())
    if not years:
        return dataset
    in_years = pl.col("year").is_in(years).fill_null(True)
    touching = pl.concat(
        dataset.tables[name].filter(pl.col("depth") == 0, in_years | (name == "parameters"), kind=EXPLICIT)["country"]
        for name in ("activities", "emission_factors", "technologies", "application_rates", "parameters")
    )
    if touching.is_empty():
        return dataset
    before = beneath(dataset, None if touching.has_nulls() else touching.unique().to_list())
    if not before.ok:
        return dataset
    return whole.warn_of_new_match(whole.note_base_year(dataset, before) if base_year else dataset, before)


def _needs_other_tables(layer: Layer) -> bool:
    tables = {sheet.table for sheet in layer.sheets}
    return not layer.document and len(tables) == 1 and tables != {"inventory"}


def checked(
    raw: RawDataset,
    *,
    gwp: str | None = None,
    base_year: int | None = None,
    to_compute: bool = True,
    beneath: Beneath = extended,
) -> Dataset:
    """Check and resolve a dataset. Errors in its data are among its findings, and raise nothing.

    Args:
        to_compute: if false, a single file with one table is not blamed for lacking the other tables.
        beneath: stands in for ``extended``, for a caller that keeps its results.

    Raises:
        UsageError: an argument is not valid.
    """
    settings = _for_run(raw.layers[0].settings, gwp, base_year)
    dataset = Dataset(settings=settings, layers=raw.layers, findings=as_frame(raw.findings))
    if raw.complete and not to_compute and _needs_other_tables(raw.layers[0]):
        dataset = whole.check_substance(apply(apply(check_tables(dataset), rules.ON_TABLES), [rules.rates.unbalanced]))
        later = (*rules.ON_DERIVED, *rules.ON_RESOLVED, *rules.ON_FITTED)
        skipped = (*(each.code for each in later if each is not rules.rates.unbalanced), *derived.CODES)
        dataset = replace(dataset, unchecked=dataset.unchecked | {code.code for code in skipped})
    elif raw.complete:
        dataset = computed(apply(check_tables(dataset), rules.ON_TABLES))
        dataset = _beside_extended(whole.check_substance(dataset), beneath)
    else:
        judged = {code.code for code in reading.CODES if code.code.startswith("SET")}
        dataset = replace(dataset, unchecked=frozenset(all_codes()) - judged)
    faults = (finding for layer in raw.layers for finding in waivers.policy_of(layer).findings)
    dataset = dataset.with_findings(as_frame(faults))
    return replace(dataset, findings=in_order(dataset.findings))
