"""Choosing the rows that apply."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import polars as pl

from gains_cli.engine import resolve
from gains_cli.engine.money import dataset_money
from gains_cli.model.dataset import Dataset
from gains_cli.model.lookups import learning_path
from gains_cli.model.resolved import Resolved

_CELLS_PER_BATCH = 50_000
_BY_CELL = ("technologies", "emission_factors", "application_rates", "costs")


def _for_cells(
    cells: pl.LazyFrame, technologies: pl.LazyFrame, rows: Mapping[str, pl.LazyFrame], money: pl.LazyFrame, gwp_set: str
) -> list[pl.LazyFrame]:
    return [
        technologies,
        resolve.factors(cells, technologies, rows["emission_factors"], gwp_set),
        resolve.rates(cells, rows["application_rates"]),
        resolve.costs(cells, technologies, rows["costs"], money),
    ]


def _in_batches(dataset: Dataset, cells: pl.DataFrame, money: pl.LazyFrame) -> list[pl.LazyFrame]:
    """Resolve a few countries at a time, so that the joins need little memory beside their result."""
    parts = []
    for batch in cells.iter_slices(_CELLS_PER_BATCH):
        here = pl.col("country").is_in(batch["country"].unique().implode()).fill_null(True)
        rows = {
            name: (dataset.tables[name] if batch.height == cells.height else dataset.tables[name].filter(here)).lazy()
            for name in _BY_CELL
        }
        technologies = resolve.technologies(batch.lazy(), rows["technologies"]).collect().lazy()
        parts.append(pl.collect_all(_for_cells(batch.lazy(), technologies, rows, money, dataset.settings.gwp)))
    return [pl.concat(frames).lazy() for frames in zip(*parts, strict=True)]


def _resolution(dataset: Dataset) -> Resolved:
    settings = dataset.settings
    cells = resolve.cells(dataset.rows("activities"), dataset.sources.lazy()).collect()
    inventory = resolve.inventory(dataset.rows("inventory"))
    if cells.height:
        money = dataset_money(dataset.tables, settings.price_year).collect().lazy()
        by_cell = _in_batches(dataset, cells, money)
        prices, inventory = (
            frame.lazy()
            for frame in pl.collect_all([resolve.prices(cells.lazy(), dataset.rows("prices"), money), inventory])
        )
    else:  # nothing applies, and these plans cost nothing unless they are read
        empty = {name: table.clear() for name, table in dataset.tables.items()}
        rows, money = {name: table.lazy() for name, table in empty.items()}, dataset_money(empty, settings.price_year)
        by_cell = _for_cells(
            cells.lazy(), resolve.technologies(cells.lazy(), rows["technologies"]), rows, money, settings.gwp
        )
        prices = resolve.prices(cells.lazy(), rows["prices"], money)
    technologies, factors, rates, costs = by_cell
    return Resolved(
        cells=cells.lazy(),
        technologies=technologies,
        factors=factors,
        rates=rates,
        costs=costs,
        prices=prices,
        inventory=inventory,
        learning=learning_path(settings.learning_from),
    )


def resolved(dataset: Dataset) -> Dataset:
    """Return the dataset with the value that applies to each need. Without activities, that is seldom asked for."""
    resolve_it = partial(_resolution, dataset)
    return replace(dataset, resolution=resolve_it() if dataset.tables["activities"].height else resolve_it)
