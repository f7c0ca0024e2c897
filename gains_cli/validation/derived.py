"""Findings on what methods and stages derive, or cannot."""

import polars as pl

from gains_cli.model.dataset import Dataset
from gains_cli.model.findings import Code
from gains_cli.model.specs import SOURCE
from gains_cli.model.wording import SOURCES, listed
from gains_cli.validation.findings import located
from gains_cli.validation.rule import undoubted
from gains_cli.validation.rules.activities import WHERE

MISSING = Code(
    "METH001", "parameter-missing", "error", "A method lacks a parameter for which the publication prints no default."
)
OPTION_MISSING = Code(
    "METH002",
    "option-not-derived",
    "note",
    "A method lacks a parameter for an option or its cost, which is then absent.",
)
EXPLICIT_WINS = Code(
    "METH003",
    "explicit-beats-derived",
    "note",
    "An explicit row is used in place of one that a method derives in the same dataset.",
)
PARTLY_GIVEN = Code(
    "METH004",
    "parameters-not-used",
    "warning",
    "A method lacks some parameters, so those given go unused and an explicit row stands alone.",
)
NO_CELLS = Code(
    "METH005",
    "nothing-to-compute",
    "error",
    "A method is given its leading parameter, but no country or no year to compute.",
)
STAGE_FAILED = Code(
    "STAGE001",
    "cannot-fit",
    "error",
    "A rate cannot be fitted, a factor cannot be scaled, or a carbon price cannot be applied, as the dataset asks.",
)
FIT_BOUNDED = Code(
    "STAGE002",
    "fit-out-of-reach",
    "warning",
    "No possible rate gives the reported emissions, so the nearest one is used.",
)
MATCH_UNDONE = Code(
    "STAGE003",
    "adoption-undoes-match",
    "warning",
    "The carbon price moves a source in a year in which it was fitted or scaled to reported emissions.",
)
CODES = (MISSING, OPTION_MISSING, EXPLICIT_WINS, PARTLY_GIVEN, NO_CELLS, STAGE_FAILED, FIT_BOUNDED, MATCH_UNDONE)

_ADD = "Add it to the table 'parameters'; the methods reference gives its unit."


def _report(dataset: Dataset, code: Code, flagged: pl.LazyFrame, message: str, hint: str) -> Dataset:
    return dataset.with_findings(located(dataset.origins, code, flagged.collect(), message, hint))


def _by_parameter(gaps: pl.LazyFrame, *more: str) -> pl.LazyFrame:
    """One finding for each parameter, naming the years that are lacking if it has others."""
    parts = pl.col("missing").str.extract_groups(r"^(?<name>.*?)(?: for (?<lacking>\d+))?$")
    named = (
        gaps.with_columns(parts.alias("parts"))
        .unnest("parts")
        .with_columns(pl.col("lacking").fill_null(pl.col("year").cast(pl.String)))
    )
    return named.group_by("name", *more).agg(
        pl.col("row").min(),
        SOURCES,
        WHERE[0],
        years=listed(pl.col("lacking")),
        methods=listed(pl.col("method")),
        technologies=listed(pl.col("technology")),
    )


def report_gaps(dataset: Dataset) -> Dataset:
    """Name each parameter that is missing, unless a faulty row of ``parameters`` may be the cause."""
    if dataset.gaps.is_empty():
        return dataset
    gaps = undoubted(dataset.gaps.lazy(), dataset, "parameters", on=["country", *SOURCE])
    lacks = "The method {methods} lacks {name} for {sources} in {countries} ({years})"
    required = gaps.filter(~pl.col("optional"))
    for table in dataset.gaps["table"].unique():
        others = required.filter(pl.col("table") != table)
        required = pl.concat([others, undoubted(required.filter(table=table), dataset, table)])
    dataset = _report(dataset, MISSING, _by_parameter(required), f"{lacks}.", _ADD)
    optional = _by_parameter(gaps.filter("optional"), "table").with_columns(
        what=pl.when(pl.col("table") == "costs").then(pl.lit("the cost of ")).otherwise(pl.lit("")),
        technologies=pl.col("technologies").replace("", "an option"),
    )
    return _report(dataset, OPTION_MISSING, optional, f"{lacks}, so {{what}}{{technologies}} is left out there.", _ADD)


def report_partly_given(dataset: Dataset, gaps: pl.LazyFrame) -> Dataset:
    """Warn where an explicit row hides that a nearer, or only partly replaced, derivation has failed."""
    judged = undoubted(gaps, dataset, "parameters", on=["country", *SOURCE])
    message = (
        "The method {methods} lacks {name} for {sources} in {countries} ({years}), "
        "so its other parameters are not used there, and the explicit rows of {table} stand alone."
    )
    return _report(dataset, PARTLY_GIVEN, _by_parameter(judged, "table"), message, _ADD)


def report_explicit(dataset: Dataset, beaten: pl.LazyFrame) -> Dataset:
    """Note the explicit ``row`` that beats a row of a ``method``."""
    message = "This row is used in place of what the method {method} derives from the same dataset."
    flagged = beaten.select("row", "method", cause="method").unique()
    return _report(dataset, EXPLICIT_WINS, flagged, message, "Remove it if the method's value is wanted.")


def report_no_cells(dataset: Dataset, cells: pl.LazyFrame) -> Dataset:
    """Report the sources whose leading parameter holds for every country or year, where nothing names any."""
    what = pl.when(pl.col("country").is_null()).then(pl.lit("country")).otherwise(pl.lit("year"))
    flagged = cells.group_by(what=what).agg(pl.col("row").min(), SOURCES)
    message = "This parameter starts the method of {sources}, but no row names a {what} to compute."
    return _report(
        dataset, NO_CELLS, flagged, message, "Fill in the country and the year, or list 'years' in dataset.toml."
    )


def report_stage(dataset: Dataset, asks: pl.LazyFrame, what: str) -> Dataset:
    """Report each ask that has a ``problem``."""
    flagged = asks.drop_nulls("problem").group_by("row", "problem").agg(SOURCES, WHERE[0])
    message = f"For {{sources}} in {{countries}}, {what}: {{problem}}."
    return _report(dataset, STAGE_FAILED, flagged, message, "Add what is lacking, or remove this row.")


def report_bounded(dataset: Dataset, anchors: pl.LazyFrame) -> Dataset:
    """Warn of a fitted rate that had to be brought within its bounds."""
    flagged = anchors.filter((pl.col("solved") - pl.col("rate")).abs() > dataset.settings.rate_tolerance)
    message = (
        "To emit this, {sector} {activity} in {country} would need a rate of {solved} for {technology} in {year}; "
        "{rate} is used, so the model does not match it."
    )
    return _report(dataset, FIT_BOUNDED, flagged, message, "Check the figure, the activity and the no-control factor.")


def report_undone(dataset: Dataset, matched: pl.LazyFrame) -> Dataset:
    """Warn of the cells that adoption moves away from what was reported, at the ``row`` that asked for the match."""
    message = (
        "{sources} in {countries} is matched to reported emissions in {years}, but the carbon price then lowers them."
    )
    hint = "What was reported has the price's effect in it already. Give the carbon price only for later years."
    return _report(dataset, MATCH_UNDONE, matched.group_by("row").agg(SOURCES, *WHERE), message, hint)
