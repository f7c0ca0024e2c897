"""From flagged rows to findings at their file, line and cell."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

import polars as pl

from gains_cli.model.dataset import FINDINGS
from gains_cli.model.findings import SEVERITIES, Code, Finding
from gains_cli.model.origins import Block, Origins
from gains_cli.model.wording import filled, joined


def as_frame(findings: Iterable[Finding]) -> pl.DataFrame:
    """Return findings as rows of ``FINDINGS``."""
    return pl.DataFrame([dict.fromkeys(FINDINGS) | asdict(finding) for finding in findings], FINDINGS)


def in_order(findings: pl.DataFrame) -> pl.DataFrame:
    """Sort by severity, then by place."""
    return findings.sort(
        pl.col("severity").cast(pl.Enum(SEVERITIES)), "file", "sheet", "line", "code", "row", "message"
    )


def _in_block(block: Block, found: pl.DataFrame, column: str | None) -> pl.DataFrame:
    """Add the place and the cell's content to findings whose rows are all in one block."""
    sheet, positions = block.sheet, found["row"] - block.start

    def cells(name: str | None) -> pl.Expr:
        return pl.lit(sheet.cells[name][positions] if name and name in sheet.cells.columns else None).cast(pl.String)

    across = column in ("value", "year") and "value_letter" in sheet.cells.columns
    letter = cells("value_letter") if across else pl.lit(sheet.letters.get(column or ""), pl.String)
    line = pl.lit(None, pl.UInt32) if block.built_in else pl.lit(sheet.cells["line"][positions])
    return found.with_columns(
        table=pl.lit(sheet.table),
        file=pl.lit(None if block.built_in else sheet.file, pl.String),
        sheet=pl.lit(sheet.sheet, pl.String),
        line=line,
        cell=pl.concat_str(letter, pl.lit(sheet.header_line) if across and column == "year" else line),
        value=cells(column),
    )


def _placed(origins: Origins, found: pl.DataFrame, column: str | None) -> Iterator[pl.DataFrame]:
    """Yield the findings on one column in parts, with a place for those that have one."""
    found, done = found.sort("row", nulls_last=True), 0
    for block, span in origins.spans(found["row"].drop_nulls()):
        yield found[done : span.start]
        yield _in_block(block, found[span], column)
        done = span.stop
    yield found[done:]


def _at_inputs(origins: Origins, found: pl.DataFrame) -> pl.DataFrame:
    """Move each finding on a derived row to the nearest of the rows that it was derived from."""
    derived = origins.lineage.join(found, on="row", how="semi").select("row", "method")
    if derived.is_empty():
        return found
    inputs = origins.behind(derived["row"])
    places = origins.places(inputs["input"]).select("depth", input="row")
    nearest = inputs.join(places, on="input").sort("depth", "input").unique("row", keep="first")
    is_derived = pl.col("method").is_not_null()
    remark = pl.format(" The method '{}' derives this from the row named here and other parameters.", "method")
    return (
        found.join(derived, on="row", how="left", maintain_order="left")
        .join(nearest.select("row", "input"), on="row", how="left", maintain_order="left")
        .with_columns(
            row=pl.when(is_derived).then("input").otherwise("row"),
            column=pl.when(is_derived).then(None).otherwise("column"),
            cause=pl.when(is_derived & pl.col("cause").is_null())
            .then(pl.format("{} {}", "method", "input"))
            .otherwise("cause"),
            hint=pl.concat_str("hint", remark, ignore_nulls=True),
        )
        .drop("method", "input")
    )


def _collapsed(found: pl.DataFrame) -> pl.DataFrame:
    """Keep one finding for each cause in each file, and let it name the other lines."""
    if not found["cause"].count():
        return found
    shared = found.drop_nulls("cause")
    causes = shared.sort("line", "row", "message").group_by("file", "sheet", "cause", maintain_order=True)
    first = causes.agg(pl.exclude("lines").first(), lines=pl.col("line").drop_nulls().unique().sort())
    others = pl.col("lines").list.slice(1)
    also = pl.format(
        " Likewise in line{} {}.",
        pl.when(others.list.len() > 1).then(pl.lit("s")).otherwise(pl.lit("")),
        joined(others),
    )
    several = pl.col("lines").list.len() > 1
    first = first.with_columns(
        message=pl.concat_str("message", pl.when(several).then(also), ignore_nulls=True),
        lines=pl.when(several).then("lines"),
    )
    return pl.concat([found.filter(pl.col("cause").is_null()), first], how="diagonal")


def located(
    origins: Origins, code: Code, flagged: pl.DataFrame, message: str, hint: str, column: str | None = None
) -> pl.DataFrame:
    """Return one finding for each flagged row.

    Args:
        flagged: ``row`` (an id, or null) and the columns that ``message`` and ``hint`` name in braces. A column
            ``column`` takes the place of the argument. Rows of one file with the same ``cause`` give one finding.
    """
    if flagged.is_empty():
        return FINDINGS.to_frame()
    found = flagged.select(
        pl.col("row").cast(pl.UInt32),
        column=pl.col("column") if "column" in flagged.columns else pl.lit(column, pl.String),
        cause=pl.col("cause").cast(pl.String) if "cause" in flagged.columns else pl.lit(None, pl.String),
        message=filled(message, flagged.schema),
        hint=filled(hint, flagged.schema),
    )
    found = _at_inputs(origins, found) if origins.lineage.height else found
    by_column = found.partition_by("column") if found["column"].n_unique() > 1 else [found]
    parts = (part for each in by_column for part in _placed(origins, each, each["column"][0]) if part.height)
    found = _collapsed(pl.concat([FINDINGS.to_frame(), *parts], how="diagonal"))
    return found.with_columns(code=pl.lit(code.code), severity=pl.lit(code.severity)).select(FINDINGS.names())
