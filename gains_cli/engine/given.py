"""What a method is given: the sources and years to compute, and their parameters.

Every frame here carries three bookkeeping columns, which a step keeps to its end:

- ``inputs``: the ids of the parameter rows used so far, which give a derived row its files and lines;
- ``missing``: the parameters that were not found, separated by semicolons, or the empty text;
- ``flags``: basis bits beyond those of the inputs (``model.basis``).

``GATHER`` merges them in a ``group_by``, and ``join`` across two frames. Codes are String, and ``year``
is Int32.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from gains_cli.engine import series
from gains_cli.engine.parameter import Parameter
from gains_cli.engine.series import Beyond, Lookup, Series
from gains_cli.model import basis
from gains_cli.model.resolved import CELL, PLACE

BOOKKEEPING = ("inputs", "missing", "flags")
GATHER = (
    pl.col("inputs").explode().drop_nulls().unique(),
    pl.col("missing").unique().sort().str.join(""),
    pl.col("flags").bitwise_or(),
)
_WORKING = pl.selectors.matches(r"^_(\d+_.*|place|year|needed)$")


def with_bookkeeping(frame: pl.LazyFrame) -> pl.LazyFrame:
    """Start the bookkeeping of a frame."""
    return frame.with_columns(inputs=pl.lit([], pl.List(pl.UInt32)), missing=pl.lit(""), flags=pl.lit(0, pl.UInt8))


def flag(bit: int, where: pl.Expr | bool = True) -> pl.Expr:
    """Return ``flags`` with a basis bit set, such as ``basis.INVENTORY``."""
    return pl.col("flags") | pl.when(where).then(bit).otherwise(0).cast(pl.UInt8)


def lacking(what: str | pl.Expr, where: pl.Expr) -> pl.Expr:
    """Return ``missing`` with one more entry in the rows where a condition holds."""
    entry = pl.lit(what) if isinstance(what, str) else what
    return pl.when(where).then(pl.concat_str("missing", entry, pl.lit(";"))).otherwise("missing").alias("missing")


def join(left: pl.LazyFrame, right: pl.LazyFrame, on: Sequence[str]) -> pl.LazyFrame:
    """Add the columns of ``right``, which has at most one row per key, and merge the bookkeeping."""
    joined = left.join(right, on=list(on), how="left", suffix="_right", validate="m:1")
    return joined.with_columns(
        inputs=pl.concat_list("inputs", pl.col("inputs_right").fill_null([])),
        missing=pl.concat_str("missing", "missing_right", ignore_nulls=True),
        flags=pl.col("flags") | pl.col("flags_right").fill_null(0),
    ).drop(f"{name}_right" for name in BOOKKEEPING)


class Given:
    """The work of one method.

    Attributes:
        cells: ``country``, ``sector``, ``activity`` and ``year``: one row for each to compute.
    """

    def __init__(self, cells: pl.DataFrame, places: pl.DataFrame, values: Mapping[str, Series]) -> None:
        """Use ``givens`` to make one."""
        self.cells = with_bookkeeping(cells.lazy().select(CELL))
        self._places = places.lazy().select(*PLACE, "_place")
        self._series = values
        self._values = {name: each.rows for name, each in values.items()}

    def rows(self, parameter: Parameter) -> pl.LazyFrame:
        """Return a parameter's own rows for each country and source; ``year`` is null in one for every year."""
        rows = with_bookkeeping(self._values[parameter.name].lazy())
        return rows.select(
            *_key(parameter),
            "year",
            pl.col("value").alias(parameter.name),
            pl.concat_list("row").alias("inputs"),
            lacking(_unconvertible(parameter), pl.col("value").is_null()),
            "flags",
        )

    def has(self, parameter: Parameter) -> bool:
        """Whether the dataset gives a parameter for any of the cells, so that a step can skip an unused branch."""
        return not self._values[parameter.name]["is_default"].all()

    def gives(self, parameter: Parameter, *, or_default: bool = False) -> pl.Expr:
        """Whether the dataset gives a parameter for the row's country and source, in any year."""
        rows = self._values[parameter.name].filter(~pl.col("is_default") | or_default)
        place = pl.concat_str(PLACE, separator="\t")
        return place.is_in(rows.select(place.unique()).to_series().implode())

    def keys(self, parameter: Parameter, *, own: bool = False) -> pl.DataFrame:
        """Return each country and source, with any technology or gas, that has a row; ``own`` leaves out defaults."""
        rows = self._values[parameter.name].filter(~(pl.col("is_default") & own))
        return rows.select(_key(parameter)).unique()

    def cells_for(self, *parameters: Parameter) -> pl.LazyFrame:
        """Return the cells; or, if no row of these parameters names a year, each place once, for every year."""
        if any(self._series[parameter.name].is_dated for parameter in parameters):
            return self.cells
        return with_bookkeeping(self._places.select(*PLACE, year=pl.lit(None, pl.Int32)))

    def spread(self, frame: pl.LazyFrame, parameter: Parameter, *, required: bool = True) -> pl.LazyFrame:
        """Repeat each row for every technology or gas that a ``per`` parameter is given for.

        A source that has none keeps one row, which ``add`` marks as missing; unless ``required`` is false.
        """
        named = self._values[parameter.name].lazy().select(_key(parameter)).unique()
        return frame.join(named, on=PLACE, how="left" if required else "inner")

    def span(self, frame: pl.LazyFrame, parameter: Parameter) -> pl.LazyFrame:
        """Add ``first_year`` and ``last_year`` of a parameter's rows; null if one row holds for every year."""
        dated = pl.when(~(pl.col("year").is_null() & ~pl.col("is_default")).any())
        years = self._values[parameter.name].lazy().group_by(_key(parameter))
        spans = years.agg(first_year=dated.then(pl.col("year").min()), last_year=dated.then(pl.col("year").max()))
        return frame.drop("first_year", "last_year", strict=False).join(spans, on=_key(parameter), how="left")

    def add(
        self,
        frame: pl.LazyFrame,
        *parameters: Parameter,
        year: pl.Expr | int | None = None,
        suffix: str = "",
        interpolate: bool = False,
        beyond: Beyond = "missing",
        needed: pl.Expr | bool = True,
    ) -> pl.LazyFrame:
        """Add a column for each parameter, in its declared unit. The order of rows is not kept.

        Args:
            frame: with ``country``, ``sector``, ``activity`` and ``year``, and with ``technology`` or
                ``gas`` for a parameter that is given per one.
            year: the year to read, if not the row's own.
            suffix: appended to the columns' names.
            interpolate: fill the years between two rows linearly. Otherwise they are missing.
            beyond: for the years outside the rows. ``hold`` keeps the nearest value, for where the
                publication says so; ``assume`` does the same and marks the result ``assumed``. Before
                the first row, a value for every year comes first. ``limit`` is described in ``series``.
            needed: where this is false, a value is neither recorded as an input nor missed.
        """
        wanted = pl.col("year") if year is None else pl.lit(year) if isinstance(year, int) else year
        found = [self._series[parameter.name] for parameter in parameters]
        if any(each.constant is None for each in found):
            frame = frame.join(self._places, on=PLACE, how="left")
        frame = frame.with_columns(
            _year=wanted.cast(pl.Int32), _needed=needed if isinstance(needed, bool) else needed.fill_null(False)
        )
        lookups = [each.look_up(f"_{number}", interpolate, beyond) for number, each in enumerate(found)]
        for stage in zip(*(lookup.stages for lookup in lookups), strict=True):
            frame = frame.with_columns(columns) if (columns := [column for part in stage for column in part]) else frame

        def if_needed(expression: pl.Expr) -> pl.Expr:
            return expression if needed is True else pl.when("_needed").then(expression)

        values, absent, assumed = [], [], []
        for parameter, each, lookup in zip(parameters, found, lookups, strict=True):
            values.append(lookup.value.alias(parameter.name + suffix))
            assumed += [] if lookup.assumed is None else [lookup.assumed]
            if not each.is_complete:
                absent.append(if_needed(_absence(parameter, each, lookup)))
        values.append(
            pl.concat_list("inputs", *(if_needed(row) for lookup in lookups for row in lookup.rows)).list.drop_nulls()
        )
        if absent:
            values.append(pl.concat_str("missing", *absent, ignore_nulls=True))
        if assumed:
            values.append(flag(basis.ASSUMED, pl.any_horizontal(assumed) & pl.col("_needed")))
        return frame.with_columns(values).drop(_WORKING)


def givens(cells: pl.DataFrame, values: pl.DataFrame, reads: Mapping[str, Sequence[Parameter]]) -> Mapping[str, Given]:
    """Return the work of each method.

    Args:
        cells: each ``method`` with its cells.
        values: ``method``, ``parameter`` and the columns of ``series.VALUES``: the rows that apply to its places.
        reads: each method's parameters.
    """
    places = cells.select(PLACE).unique().sort(PLACE).with_row_index("_place")
    pairs = [(method, parameter.name) for method, parameters in reads.items() for parameter in parameters]
    declared = pl.DataFrame(pairs, values.select("method", "parameter").schema, orient="row")
    indexed, details = series.index(values, places, declared)
    numbered = cells.join(places, on=PLACE).sort("_place", "year").with_columns(pl.col(PLACE).cast(pl.String))
    own_places = numbered.unique(["method", "_place"], maintain_order=True).partition_by("method", as_dict=True)
    found = {}
    for (method,), own in numbered.partition_by("method", as_dict=True).items():
        count = own_places[method,].height
        read = {each.name: Series(indexed[method, each.name], details, count, each.per) for each in reads[method]}
        found[method] = Given(own, own_places[method,], read)
    return found


def _absence(parameter: Parameter, values: Series, lookup: Lookup) -> pl.Expr:
    """Return the entry for ``missing`` where a parameter has no value."""
    name = pl.concat_str(
        pl.lit(parameter.name),
        *([pl.lit(" of ") + pl.col(parameter.per)] if parameter.per else []),
        *([pl.lit(" for ") + pl.col("_year").cast(pl.String)] if values.is_dated else []),
        pl.lit(";"),
        ignore_nulls=True,
    )
    why = pl.when(lookup.rows[0].is_null()).then(name).otherwise(pl.lit(f"{_unconvertible(parameter)};"))
    return pl.when(lookup.value.is_null()).then(why)


def _key(parameter: Parameter) -> list[str]:
    return [*PLACE, parameter.per] if parameter.per else list(PLACE)


def _unconvertible(parameter: Parameter) -> str:
    return f"a deflator or exchange rate (in prices) to convert {parameter.name}"
