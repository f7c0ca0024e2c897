"""Country codes: every accepted spelling, and the members of the European Union."""

from collections.abc import Mapping
from functools import cache

import pycountry

from gains_cli.model.text import clean
from gains_cli.resources import code_list

EU27 = "EU27"
_EU27_SPELLINGS = ("EU27", "EU-27", "EU 27", "EU27_2020")


@cache
def _iso() -> list[dict[str, str]]:
    return [dict(country) for country in pycountry.countries]


@cache
def country_names() -> Mapping[str, str]:
    """Return the English name of each ISO 3166 alpha-2 code."""
    names = {country["alpha_2"]: country.get("common_name", country["name"]) for country in _iso()}
    return dict(sorted(names.items()))


@cache
def _spellings() -> Mapping[str, str]:
    spellings = {
        clean(name).upper(): country["alpha_2"]
        for country in _iso()
        for field, name in country.items()
        if field in ("alpha_2", "alpha_3", "name", "common_name", "official_name")
    }
    for row in code_list("countries"):
        spellings |= {alias.upper(): row["country"] for alias in row["aliases"].split(";") if alias}
    return spellings | dict.fromkeys(_EU27_SPELLINGS, EU27)


def country_code(typed: str) -> str:
    """Return the alpha-2 code for any accepted spelling, ``EU27`` for the Union, else the text in capitals."""
    text = clean(typed).upper()
    return _spellings().get(text, text)


@cache
def eu_members() -> tuple[str, ...]:
    """Return the codes of the 27 member states."""
    return tuple(sorted(row["country"] for row in code_list("countries") if row["eu27"] == "yes"))
