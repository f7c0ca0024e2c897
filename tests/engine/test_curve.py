"""The cost curve against an independent linear programme, and what must hold of any curve."""

import random

import polars as pl
import pytest

import gains_cli
from gains_cli.pipeline import results
from tests.random_sources import as_files, least_cost, random_sources
from tests.support import BASE, write_dataset

# No step of round figures costs exactly one of these, so the least-cost choice is unique.
PRICES = (-200.137, -7.013, 0.0013, 11.071, 26.113, 49.907, 120.319, 1e5 + 0.7)


@pytest.fixture(scope="module", params=[1, 2])
def case(request, tmp_path_factory):
    sources = random_sources(request.param, 60)
    dataset = gains_cli.load(write_dataset(tmp_path_factory.mktemp("random"), as_files(sources)))
    return sources, dataset, gains_cli.mac(dataset)


@pytest.mark.parametrize("price", PRICES)
def test_the_steps_up_to_a_price_are_the_least_cost_choice(case, price):
    sources, _, curve = case
    sums = (
        curve.filter(pl.col("eur_per_t_co2eq") <= price)
        .group_by("sector")
        .agg(pl.col("abatement_kt_co2eq", "cost_meur").sum())
    )
    ours = {sector: (avoided, spent) for sector, avoided, spent in sums.iter_rows()}
    for name, (heads, options) in sources.items():
        assert ours.get(name, (0, 0)) == pytest.approx(least_cost(heads, options, price), abs=1e-7), name


def test_the_curve_rises_and_its_area_is_its_cost(case):
    _, dataset, curve = case
    assert curve.height > 60
    assert curve["eur_per_t_co2eq"].is_sorted()
    assert curve["abatement_kt_co2eq"].min() > 1e-9
    assert (curve["abatement_kt_co2eq"] * curve["eur_per_t_co2eq"] / 1000).to_list() == pytest.approx(
        curve["cost_meur"].to_list()
    )
    avoided = curve.group_by("sector").agg(pl.col("abatement_kt_co2eq").sum())
    emitted = gains_cli.emissions(dataset).group_by("sector").agg(pl.col("kt_co2eq").sum())
    assert (
        avoided.join(emitted, on="sector")
        .select((pl.col("abatement_kt_co2eq") <= pl.col("kt_co2eq") + 1e-9).all())
        .item()
    )


def test_the_order_of_rows_changes_no_digit(case, load_files):
    sources, dataset, curve = case
    shuffled = {}
    for name, text in as_files(sources).items():
        header, *lines = text.splitlines()
        random.Random(7).shuffle(lines)
        shuffled[name] = "\n".join([header, *lines])
    other = load_files(shuffled)
    assert gains_cli.mac(other).equals(curve)
    assert gains_cli.emissions(other).equals(gains_cli.emissions(dataset))


def test_batches_change_no_digit(case, monkeypatch):
    _, dataset, curve = case
    monkeypatch.setattr(results, "_TRIPLES_PER_BATCH", 2000)
    assert len(list(results.batches(dataset.resolved))) > 2
    assert gains_cli.mac(dataset).equals(curve)


def test_every_option_is_on_the_curve_or_has_a_reason(case):
    sources, dataset, curve = case
    left_out = gains_cli.mac(dataset, show="left-out").filter(pl.col("reason") != "in_place_without_cost")
    on, off = (set(rows.select("sector", "technology").iter_rows()) for rows in (curve, left_out))
    assert on | off == {(name, option.code) for name, (_, options) in sources.items() for option in options[:-1]}
    assert not on & off


def test_ties_go_to_the_lowest_factor_and_then_the_code(load_files):
    # By hand: at 0.1, 0.2 and 0.3 of 2.8 t, for 2.8, 5.6 and 8.4 EUR, every option costs 10 EUR/t.
    options = {"A": 0.1, "B": 0.2, "D": 0.3, "C": 0.3}
    files = BASE | {
        "application_rates.csv": "",
        "technologies.csv": "sector,activity,technology,removal_efficiency\n"
        + "".join(f"HERD,COWS,{code},{share}\n" for code, share in options.items()),
        "costs.csv": "sector,activity,technology,component,value,unit\n"
        + "".join(f"HERD,COWS,{code},om,{share * 28:.1f},EUR/head\n" for code, share in options.items()),
    }
    curve = gains_cli.mac(load_files(files))
    assert curve.select("technology", "replaces", pl.col("abatement_kt_co2eq", "eur_per_t_co2eq").round(9)).rows() == [
        ("C", "NOC", 1680, 10)
    ]


@pytest.mark.parametrize(
    ("year", "category", "cost", "factor"),
    [(2020, 1, 1, 1), (2027, 1, 0.952, 0.98), (2035, 2, 1, 1), (2050, 2, 0.765, 0.8601), (2100, 1, 0.651, 0.7397)],
)
def test_learning_follows_table_1(load_files, year, category, cost, factor):
    # Table 1 of the 2020 edition; 2027 is two fifths of the way from 2025 to 2030.
    files = BASE | {
        "activities.csv": f"country,sector,activity,year,value,unit\nDE,HERD,COWS,{year},1,M head\n",
        "application_rates.csv": "",
        "technologies.csv": f"sector,activity,technology,removal_efficiency,learning\nHERD,COWS,A,0.5,{category}\n",
        "costs.csv": """sector,activity,technology,component,value,unit
HERD,COWS,A,om,10,EUR/head
HERD,COWS,A,savings,3,EUR/head
""",
    }
    dataset = load_files(files)
    columns = ("abatement_kt_co2eq", "cost_meur")
    assert gains_cli.mac(dataset).select(columns).row(0) == pytest.approx((2800 * (1 - 0.5 * factor), 10 * cost - 3))
    assert gains_cli.mac(dataset, learning=False).select(columns).row(0) == pytest.approx((1400, 7))
    assert gains_cli.emissions(dataset)["kt_co2eq"].item() == pytest.approx(2800)
