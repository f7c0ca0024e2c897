"""Exports of IIASA's GAINS online: emissions by region, sector and year, and tables of sector by fuel."""

import re

import polars as pl

from gains_cli.errors import UsageError
from gains_cli.importers.document import Document
from gains_cli.importers.figures import GAINS_ACTIVITY, SUBTOTAL, Format, Request, because, figures
from gains_cli.importers.sheets import Sheet, Table
from gains_cli.model.gases import gas_code, gases
from gains_cli.model.unit_text import UnitError, parse


def _titles(sheet: Sheet, table: Table) -> dict[str, str]:
    lines = (row[0].partition(":") for line, row in sheet.head if line < table.line)
    return {name.strip().lower(): value.strip() for name, _, value in lines if value.strip()}


def _unit(file: str, titles: dict[str, str], request: Request) -> str:
    if stated := titles.get("unit", "").strip("[]"):
        if request.unit not in (None, stated):
            raise UsageError(f"{file} states its unit, '{stated[:80]}'. Leave out --unit.")
        return stated
    if request.unit is None:
        raise UsageError(
            f"{file} does not state its unit. Name it, as in --unit kt for emissions or --unit PJ for fuels."
        )
    try:
        parse(request.unit)
    except UnitError as error:
        raise UsageError(f"--unit '{request.unit}' {error}") from error
    return request.unit


def _emissions(file: str, sheet: Sheet, table: Table, request: Request) -> pl.DataFrame:
    titles = _titles(sheet, table)
    gas = titles.get("pollutant", sheet.name)
    if gas is None:
        raise UsageError(f"{file} does not name its gas. Keep the line 'Pollutant:' above the table.")
    ours = gas_code(gas) in gases() and gas_code(gas) != "CO2"
    region = table.column("region").str.replace(r"^\d+ ", "").str.replace("_WHOL$", "")
    return figures(
        table.down(table.years),
        place=region,
        scheme="gains",
        code=table.at(table.headings.index("region") + 1),
        gas=gas,
        unit=_unit(file, titles, request) if ours else titles.get("unit"),
        edition=titles.get("scenario"),
    )


def _by_fuel(file: str, sheet: Sheet, table: Table, request: Request) -> pl.DataFrame:
    titles = _titles(sheet, table)
    labels = table.headings.index("reg_abb") + 1
    long = table.down({at: name.upper() for at, name in enumerate(table.headings) if at > labels and name})
    row, column = table.at(labels), pl.col("year")
    fuels_down = table.headings[labels] == "fuel"
    gas = titles.get("pollutant")
    year = titles.get("year") or (str(request.years[0]) if len(request.years) == 1 else None)
    if year is None and gas is None:
        raise UsageError(
            f"{file} does not state its year. Name it, as in --year 2015, and the unit with --unit if need be."
        )
    country, part = table.column("cou_abb"), table.column("reg_abb")
    return figures(
        long,
        place=pl.when(part.str.to_uppercase() == "WHOL").then(country).otherwise(pl.format("{}_{}", country, part)),
        scheme=GAINS_ACTIVITY if gas is None else "gains",
        code=pl.format("{} / {}", column, row) if fuels_down else pl.format("{} / {}", row, column),
        gas=gas,
        unit=_unit(file, titles, request),
        year=year,
        edition=titles.get("scenario"),
        left_out=because(row.str.contains("(?i)^(all )?sum$") | (column == "SUM"), SUBTOTAL),
    )


def read(document: Document, request: Request) -> pl.DataFrame | None:
    """Return the figures of an export; a workbook has a sheet for each gas."""
    found = []
    for sheet in document.sheets():
        if (table := sheet.table("cou_abb", "reg_abb")) and table.headings[-1] != "reg_abb":
            found.append(_by_fuel(document.file, sheet, table, request))
        elif (table := sheet.table("region")) and table.years:
            after = table.headings.index("region") + 1
            if min(table.years) == after + 1 and re.match(r"sector|emf", table.headings[after]):
                found.append(_emissions(document.file, sheet, table, request))
    return pl.concat(found) if found else None


FORMAT = Format("GAINS online export (CSV or workbook)", "IIASA GAINS", read, takes_unit=True)
