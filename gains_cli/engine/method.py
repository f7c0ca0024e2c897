"""How a sector method declares itself. Validation, the annex and the reference pages all read this."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import polars as pl

from gains_cli.engine.given import Given
from gains_cli.engine.parameter import Parameter

DerivedTable = Literal["activities", "emission_factors", "technologies", "application_rates", "costs"]
Derivation = Callable[[Given], pl.LazyFrame]


@dataclass(frozen=True)
class Step:
    """A pure function from parameters to rows of one core table.

    The frame that it returns has ``country``, ``sector``, ``activity`` and ``year``, the bookkeeping
    columns of ``Given``, and the table's own columns as a user would type them: ``value`` with a
    ``unit`` (in which ``{activity}`` is the source's unit, ``{tonne}`` a tonne of its activity, and plain
    ``EUR`` the run's price year),
    ``technology``, ``gas``, ``component``, ``title``, ``removal_efficiency``, ``note`` and so on.
    Other columns are ignored. A row with anything in ``missing`` is not used.

    Attributes:
        reads: every parameter that it reads.
        equations: in LaTeX, for the annex. The function's docstring is the prose that goes with them.
        numbers: the equations' numbers in the method's first reference.
        optional: a missing parameter gives a note instead of an error. This suits options and costs,
            which are then listed as absent, and never a step without which emissions would be wrong.
    """

    derive: Derivation
    table: DerivedTable
    reads: tuple[Parameter, ...]
    equations: tuple[str, ...] = ()
    numbers: tuple[int, ...] = ()
    optional: bool = False

    @property
    def name(self) -> str:
        """The function's name."""
        return self.derive.__name__

    @property
    def description(self) -> str:
        """The function's docstring, in Markdown."""
        return inspect.getdoc(self.derive) or ""


def step(
    table: DerivedTable,
    *,
    reads: Iterable[Parameter],
    equations: Iterable[str] = (),
    numbers: Iterable[int] = (),
    optional: bool = False,
) -> Callable[[Derivation], Step]:
    """Declare a function as a ``Step``."""
    return lambda derive: Step(derive, table, tuple(reads), tuple(equations), tuple(numbers), optional)


@dataclass(frozen=True, kw_only=True)
class Method:
    """What a source names in the ``method`` column of ``sectors``.

    A source may name several, joined by ``+``. Where two derive the same row, the later one wins.

    The methods of a source run for a country where a row of the dataset gives one of their ``leads``.
    They also run for its explicit activities, if the dataset's own ``sectors`` names them or its
    ``parameters`` name the sector. A source that has only explicit rows is left alone.

    Attributes:
        family: the heading under which the annex and the reference list it.
        description: the method in plain words, in Markdown.
        leads: the parameters whose presence says that a country has the source, such as its herd. A
            driver that many sources share, such as population, is never one.
        references: ``(bibliography key, section or table)``.
        departures: where it differs from the publication or settles a contradiction in it, a sentence each.
        legislation: the laws that its default baseline assumes, a sentence each.
    """

    name: str
    title: str
    family: str
    description: str
    steps: tuple[Step, ...]
    leads: tuple[Parameter, ...] = ()
    references: tuple[tuple[str, str], ...] = ()
    departures: tuple[str, ...] = ()
    legislation: tuple[str, ...] = ()

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Everything that it reads, in order of first use."""
        read = (*self.leads, *(parameter for each in self.steps for parameter in each.reads))
        return tuple({parameter.name: parameter for parameter in read}.values())
