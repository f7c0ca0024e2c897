"""Converting units by dimension. A substance is part of the dimension, and ``/yr`` is not."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

from gains_cli.model.gases import gases
from gains_cli.model.unit_text import CO2EQ, DAYS_PER_YEAR, Term, UnitError, parse

ACTIVITY_UNIT = "{activity}"
"""Stands for the unit of the source's activity, in the units that methods declare."""
ACTIVITY_TONNE = "{tonne}"
"""Stands for one tonne of an activity that is a mass, whatever unit its source has."""
GAS_UNIT = "{gas}"
"""Stands for the row's gas in those units, or for CO2eq in the dataset's set if the gas is a basket."""


@dataclass(frozen=True)
class Conversion:
    """What turns a typed value into the wanted unit.

    Attributes:
        scale: the factor, apart from the change of currency and price year.
        gas: for a cost per mass avoided, the gas whose mass is meant.
        gwp_set: the set of a figure that stays in CO2eq.
        currency: as typed, if there is money in the unit.
        price_year: as typed, if any.
        money_power: 1 where money is divided by something, -1 where something is divided by money.
    """

    scale: float
    gas: str | None = None
    gwp_set: str | None = None
    currency: str | None = None
    price_year: int | None = None
    money_power: int = 0


def _measure(terms: tuple[Term, ...]) -> tuple[float, dict[tuple[str, str, str | None], int]]:
    scale = 1.0
    powers: Counter[tuple[str, str, str | None]] = Counter()
    for position, term in enumerate(terms):
        if position and term.dimension == "time":
            scale *= DAYS_PER_YEAR / term.scale
            continue
        scale = scale / term.scale if position else scale * term.scale
        if term.dimension != "number":
            powers[term.dimension, term.substance, term.gwp_set] += -1 if position else 1
    return scale, {dimension: power for dimension, power in powers.items() if power}


def _periods(terms: tuple[Term, ...]) -> list[float]:
    return [term.scale for term in terms[1:] if term.dimension == "time"]


def _gwp(gas: str, gwp_set: str | None) -> float:
    if not (gwp := gases()[gas].gwp.get(gwp_set or "")):
        raise UnitError(
            f"cannot be converted, because {gas} has no GWP in {gwp_set}", f"Give the mass of {gas} itself."
        )
    return gwp


def _as_gas(typed: Term, wanted: Term, *, implied: bool) -> Term:
    """Restate a leading mass as the gas, or the CO2 equivalent, that is wanted."""
    if not typed.dimension == wanted.dimension == "mass":
        return typed
    if wanted.substance == CO2EQ and typed.substance in gases():
        scale = typed.scale * _gwp(typed.substance, wanted.gwp_set)
        return replace(typed, scale=scale, substance=CO2EQ, gwp_set=wanted.gwp_set)
    if wanted.substance not in gases():
        return typed
    named = typed.of_gas or typed.substance
    if named in gases() and named != wanted.substance:
        raise UnitError(
            f"names {named}, but the gas here is {wanted.substance}",
            f"Correct the gas or the unit. If {named} stands for CO2 equivalent, write 'CO2eq' and its GWP set."
            if named == "CO2"
            else "Correct the gas or the unit.",
        )
    if typed.substance == CO2EQ:
        return Term(typed.scale / _gwp(wanted.substance, typed.gwp_set), "mass", wanted.substance)
    # Beside N2O-N, a plain mass could be that of the gas or of its nitrogen.
    is_implied = implied and not typed.substance and not wanted.as_element
    return replace(typed, substance=wanted.substance) if is_implied else typed


@lru_cache(maxsize=16384)
def convert(typed: str, wanted: str, *, gas_implied: bool = False) -> Conversion:
    """Return what converts a value in the unit ``typed`` to the unit ``wanted``.

    Args:
        gas_implied: a plain mass may stand for the gas that ``wanted`` starts with, as it always may in a ratio.

    Raises:
        UnitError: ``typed`` is no unit, or measures something else.
    """
    terms, target = parse(typed), parse(wanted)
    is_ratio = any(term.dimension != "time" for term in target[1:])
    terms = (_as_gas(terms[0], target[0], implied=gas_implied or is_ratio), *terms[1:])
    (scale, powers), (target_scale, target_powers) = _measure(terms), _measure(target)
    if powers != target_powers:
        raise UnitError(
            f"cannot be converted to {wanted}",
            f"Give the value in '{wanted}' or a unit of the same kind. "
            "A substance such as N must be named on both sides.",
        )
    periods, target_periods = _periods(terms), _periods(target)
    if len(periods) > 1 or (not periods and any(period != DAYS_PER_YEAR for period in target_periods)):
        raise UnitError("does not name one period", f"Write '{wanted}', or the same per 'yr'.")
    money = [(term, -1 if position else 1) for position, term in enumerate(terms) if term.currency]
    if len(money) > 1:
        raise UnitError("has money on both sides", f"Write '{wanted}'.")
    conversion = Conversion(float(f"{scale / target_scale:.15g}"))
    for term, power in money:
        conversion = replace(conversion, currency=term.currency, price_year=term.price_year, money_power=power)
    return conversion


def emitted(typed: str, gas: str, per: str | None = None) -> Conversion:
    """Convert emissions to kt of the gas, or a factor to the same ``per`` unit. A basket stays in CO2eq."""
    suffix = f"/{per}" if per else ""
    if not gases()[gas].mixture:
        return convert(typed, f"kt {gas}{suffix}", gas_implied=True)
    lead = parse(typed)[0]
    if lead.substance != CO2EQ or lead.of_gas not in (None, gas):
        raise UnitError(
            f"is not a CO2 equivalent of {gas}, which is a basket of gases and has no mass of its own",
            f"Write a unit such as 'kt CO2eq AR5{suffix}', or give each species on its own row.",
        )
    return replace(convert(typed, f"kt CO2eq {lead.gwp_set}{suffix}"), gwp_set=lead.gwp_set)


def per_mass_avoided(typed: str, mass: str = "kt") -> Conversion:
    """Convert a price on emissions to money per ``mass`` of the gas, or of the CO2eq, that it names."""
    divisor = next((term for term in parse(typed)[1:] if term.dimension == "mass"), None)
    if divisor and divisor.substance == CO2EQ:
        return replace(convert(typed, f"EUR/{mass} CO2eq {divisor.gwp_set}"), gwp_set=divisor.gwp_set)
    if divisor and divisor.substance in gases() and not gases()[divisor.substance].mixture:
        return replace(convert(typed, f"EUR/{mass} {divisor.substance}"), gas=divisor.substance)
    raise UnitError("does not say which mass is priced", "Write a unit such as 'EUR/t CH4' or 'EUR/t CO2eq AR5'.")
