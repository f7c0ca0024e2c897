"""Unit costs (equation 5 of the 2020 edition)."""

import polars as pl

from gains_cli.engine.resolve import LEARNED, OPTION, UNCONTROLLED
from gains_cli.engine.sums import whole_total
from gains_cli.model import basis
from gains_cli.model.lookups import CODE, potentials
from gains_cli.model.resolved import Resolved

PRICED_BY = {"labour": "wage", "farm_labour": "farm_wage", "electricity": "electricity", "heat": "heat", "gas": "gas"}
GAINED = ("savings", "electricity", "heat", "gas")
LEARNS = ("investment", "om")


def annuity(interest_rate: float, lifetime: pl.Expr) -> pl.Expr:
    """Return the share of an investment that is paid each year: r / (1 - (1 + r)^-T), or 1/T at 0 %."""
    if interest_rate < 1e-9:
        return 1 / lifetime
    return interest_rate / (1 - (-lifetime * pl.lit(interest_rate).log1p()).exp())


def _mass_avoided(resolved: Resolved) -> pl.LazyFrame:
    """Return, for each ``abatement`` cost, the kt that a unit of activity avoids, in the mass that it prices."""
    asked = resolved.costs.filter(pl.col("component") == "abatement").select(
        *OPTION, "priced_gas", priced_set="gwp_set"
    )
    uncontrolled = resolved.factors.filter(UNCONTROLLED).select("cell", "gas", noc="factor", noc_set="gwp_set")
    weights = potentials().select("gas", priced_set="gwp_set", weight="gwp")
    by_gas = (
        asked.join(resolved.factors.select(*OPTION, "gas", "gwp_set", factor=pl.col("factor") / LEARNED), on=OPTION)
        .filter(pl.col("priced_gas").is_null() | (pl.col("priced_gas") == pl.col("gas")))
        .join(uncontrolled, on=["cell", "gas"])
        .join(weights, on=["gas", "priced_set"], how="left")
    )

    def weighed(factor: str, basket_set: str) -> pl.Expr:
        as_it_is = (pl.col(factor) == 0) | pl.col("priced_set").is_null() | (pl.col(basket_set) == pl.col("priced_set"))
        return pl.when(as_it_is).then(factor).otherwise(pl.col(factor) * pl.col("weight"))

    return by_gas.group_by(OPTION).agg(avoided=whole_total(weighed("noc", "noc_set") - weighed("factor", "gwp_set")))


def cost_terms(resolved: Resolved, interest_rate: float) -> pl.LazyFrame:
    """Compute each term of each technology's unit cost, before learning.

    Returns:
        The rows of ``Resolved.costs`` with ``multiplier`` (the annuity, the price, the kt avoided or 1),
        ``eur`` (per unit of activity and year, negative for a gain; null if something is lacking),
        ``item`` and ``price_row``.
    """
    component = pl.col("component")
    prices = resolved.prices.select("country", "year", "item", "price", price_row="row", price_flags="flags")
    multiplier = (
        pl.when(component == "investment")
        .then(annuity(interest_rate, pl.col("lifetime")))
        .when(component == "abatement")
        .then("avoided")
        .when(pl.col("item").is_not_null())
        .then("price")
        .otherwise(1.0)
    )
    return (
        resolved.costs.join(resolved.cells.select("cell", "country", "year"), on="cell")
        .with_columns(item=component.replace_strict(PRICED_BY, default=None, return_dtype=CODE))
        .join(prices, on=["country", "year", "item"], how="left")
        .join(resolved.technologies.select(*OPTION, "lifetime"), on=OPTION)
        .join(_mass_avoided(resolved), on=OPTION, how="left")
        .with_columns(multiplier=multiplier, flags=pl.col("flags") | basis.stated(pl.col("price_flags")))
        .with_columns(
            eur=pl.col("amount") * pl.col("multiplier") * pl.when(component.is_in(GAINED)).then(-1).otherwise(1)
        )
        .drop("country", "year", "price", "price_flags", "lifetime", "avoided")
    )


def unit_costs(resolved: Resolved, interest_rate: float) -> pl.LazyFrame:
    """Sum the terms for each technology that has any, in EUR per unit of activity and year.

    Returns:
        ``cell``, ``technology``, ``learnable`` (investment and O&M), ``fixed`` (the rest) and ``flags``.
        A part is null if one of its terms is.
    """
    learns = pl.col("component").is_in(LEARNS)
    terms = cost_terms(resolved, interest_rate).with_columns(
        learnable=pl.when(learns).then("eur").otherwise(0.0), fixed=pl.when(learns).then(0.0).otherwise("eur")
    )
    return terms.group_by(OPTION).agg(
        learnable=whole_total(pl.col("learnable")),
        fixed=whole_total(pl.col("fixed")),
        flags=pl.col("flags").bitwise_or(),
    )
