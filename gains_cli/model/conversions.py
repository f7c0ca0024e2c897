"""The unit that each table's values are held in, and what brings a typed unit to it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gains_cli.model.gases import gases
from gains_cli.model.text import clean
from gains_cli.model.unit_text import CO2EQ, DAYS_PER_YEAR, UnitError, parse
from gains_cli.model.units import ACTIVITY_UNIT, GAS_UNIT, Conversion, convert, emitted, per_mass_avoided

COST_UNITS = {
    **dict.fromkeys(("investment", "om", "savings"), "EUR"),
    **dict.fromkeys(("labour", "farm_labour"), "h"),
    **dict.fromkeys(("electricity", "heat", "gas"), "GJ"),
}
_PRICES = {
    **dict.fromkeys(("wage", "farm_wage"), "EUR/h"),
    **dict.fromkeys(("electricity", "heat", "gas"), "EUR/GJ"),
    "deflator": "index",
}


def readable(unit: str) -> Conversion:
    """Check a unit whose purpose is not known, and read its money."""
    return convert(unit, unit)


def without_period(unit: str) -> str:
    """Return a source's unit without ``/yr``, so that it can stand after a slash."""
    return re.split("/| per ", clean(unit))[0].strip()


def tonne_of(unit: str) -> str:
    """Return the tonne that goes with a source's unit: ``t SF6`` for ``kg SF6``."""
    return f"t {parse(unit)[0].substance}".strip()


def source_unit(unit: str) -> Conversion:
    """Check the unit of a source's activity."""
    first, *others = parse(unit)
    if (
        first.currency
        or any(term.dimension != "time" for term in others)
        or convert(unit, without_period(unit)).scale != 1
    ):
        raise UnitError(
            "is not a plain yearly quantity", "Write a unit such as 'M head', 'PJ' or 'kt N'. For money, write 'index'."
        )
    return Conversion(1.0)


def _divisor(unit: str) -> str:
    """Stand in for the unit of a source that is not known."""
    parse(unit)
    parts = re.split("/| per ", clean(unit).replace("(", "").replace(")", ""))
    if len(parts) < 2:
        raise UnitError("is not per unit of activity", "Write a unit such as 'kg CH4/head' or 'EUR/head'.")
    return parts[1].strip()


def factor(unit: str, gas: str | None, per: str | None) -> Conversion:
    """Convert an emission factor to kt per unit of the source."""
    return emitted(unit, gas, per or _divisor(unit)) if gas in gases() and gas else readable(unit)


def reported(unit: str, gas: str | None) -> Conversion:
    """Convert an inventory figure to kt."""
    return emitted(unit, gas) if gas in gases() and gas else readable(unit)


def check_investment(unit: str) -> None:
    """Refuse a price for daily or hourly capacity, which would be taken for money that is spent every day or hour."""
    if any(term.dimension == "time" and term.scale != DAYS_PER_YEAR for term in parse(unit)[1:]):
        raise UnitError(
            "is per a period other than a year, which an investment cannot be",
            "Give it for one unit of yearly activity: 730 EUR for a capacity of 1 m3 a day is 2 EUR/m3.",
        )


def cost(unit: str, component: str | None, per: str | None) -> Conversion:
    """Convert a cost component to euros, hours or GJ per unit of the source, or to euros per kt avoided."""
    if component == "abatement":
        return per_mass_avoided(unit)
    return (
        convert(unit, f"{COST_UNITS[component]}/{per or _divisor(unit)}") if component in COST_UNITS else readable(unit)
    )


def price(unit: str, item: str | None) -> Conversion:
    """Convert a price to euros per hour, GJ or t CO2eq. An exchange rate's ``money_power`` is -1 if it is per euro."""
    if item == "carbon":
        conversion = per_mass_avoided(unit, "t")
        if conversion.gas not in (None, "CO2"):
            raise UnitError(f"prices {conversion.gas} alone", "Write 'EUR/t CO2eq' and its GWP set, such as AR5.")
        return replace(conversion, gas=None)
    if item == "exchange_rate":
        terms = parse(unit)
        plain = len(terms) == 2 and all(term.currency and term.price_year is None for term in terms)
        if not plain or [term.currency for term in terms].count("EUR") != 1:
            raise UnitError(
                "is not euros per another currency", "Write a unit such as 'EUR/USD', and the year in 'year'."
            )
        per_euro = terms[1].currency == "EUR"
        currency = terms[0 if per_euro else 1].currency
        return Conversion(terms[0].scale / terms[1].scale, currency=currency, money_power=-1 if per_euro else 1)
    return convert(unit, _PRICES[item]) if item in _PRICES else readable(unit)


def with_percent(unit: str) -> str:
    """Return the unit that a value typed as ``30%`` is in."""
    if parse(unit)[0].dimension != "number":
        raise UnitError("does not go with a value in percent", "Remove the % sign from the value, or correct the unit.")
    return "/".join(["%", *re.split("/| per ", clean(unit))[1:]])


def declared_unit(declared: str, per: str | None, gas: str | None, gwp_set: str) -> str | None:
    """Fill in ``{activity}`` and ``{gas}`` in a unit that a method declares; None if one is not known."""
    if (ACTIVITY_UNIT in declared and not per) or (GAS_UNIT in declared and gas not in gases()):
        return None
    substance = f"{CO2EQ} {gwp_set}" if gas in gases() and gas and gases()[gas].mixture else gas
    return declared.replace(ACTIVITY_UNIT, per or "").replace(GAS_UNIT, substance or "")


def parameter(unit: str, declared: str, wanted: str | None) -> Conversion:
    """Convert a parameter to ``wanted``, its declared unit as filled in."""
    return convert(unit, wanted, gas_implied=GAS_UNIT in declared) if wanted else readable(unit)


def engine_unit(row: Mapping[str, Any], per: str | None) -> str | None:
    """Return the unit in which a checked row of a ``table`` holds its value; None if that depends on the source."""
    mass = f"CO2eq {row['gwp_set']}" if row.get("gwp_set") else row.get("priced_gas") or row.get("gas") or "CO2"
    match row["table"]:
        case "activities":
            return per
        case "emission_factors":
            return f"kt {mass}/{per}"
        case "costs":
            return f"EUR/kt {mass}" if row["component"] == "abatement" else f"{COST_UNITS[row['component']]}/{per}"
        case "prices":
            return _PRICES.get(row["item"], f"EUR/t {mass}" if row["item"] == "carbon" else None)
        case "inventory":
            return f"kt {mass}"
        case "parameters" if row["_wanted"] not in ("1", "fraction"):
            return str(row["_wanted"]) if row["_wanted"] else None
    return ""
