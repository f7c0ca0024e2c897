"""A sum is written only if it is whole."""

import pytest

from gains_cli import import_file

HEADER = "Area,Element,Item,Year,Unit,Value,Source\n"
BOTH = "Germany,Stocks,Chickens,2020,1000 An,160000,A\nGermany,Stocks,Ducks,2020,1000 An,2000,A\n"
DUCKS = "Germany,Stocks,Ducks,2021,1000 An,2100,A\n"


@pytest.fixture
def poultry(tmp_path):
    def imported(text, **options):
        (tmp_path / "stocks.csv").write_text(HEADER + text, encoding="utf-8")
        return import_file(tmp_path / "stocks.csv", **options)

    return imported


@pytest.mark.parametrize("cells", ["1000 An,,A", "1000 An,:,A", "1000 An,-5,A", "flocks,7,A", ",7,A", "1000 An", None])
def test_a_sum_that_lacks_a_part_is_left_out(poultry, values, cells):
    imported = poultry(BOTH + DUCKS + (f"Germany,Stocks,Chickens,2021,{cells}\n" if cells else ""))
    assert values(imported) == {"DE AGR_POULT herd 2020": 162000}
    assert ("DE without Chickens / Stocks",) in [entry.names for entry in imported.left_out]


def test_years_that_were_not_asked_for_show_the_parts(poultry, values):
    imported = poultry(BOTH + DUCKS + DUCKS.replace("Germany", "Austria"), years=2021)
    assert values(imported) == {"AT AGR_POULT herd 2021": 2100}


def test_another_source_does_not_show_the_parts(poultry, values):
    imported = poultry(BOTH + "Germany,Stocks,Geese,2020,1000 An,300,B\n", select={"source": "A"})
    assert values(imported) == {"DE AGR_POULT herd 2020": 162000}


@pytest.mark.parametrize("earlier", ["", "0", "NO"])
def test_a_part_that_never_has_an_amount_counts_as_none_and_is_named(poultry, values, earlier):
    imported = poultry(BOTH.replace("160000", earlier) + DUCKS + "Germany,Stocks,Chickens,2021,1000 An,,A\n")
    assert values(imported) == {"DE AGR_POULT herd 2020": 2000, "DE AGR_POULT herd 2021": 2100}
    last = imported.rows.row(-1, named=True)
    assert (last["basis"], "Without Chickens / Stocks." in last["note"]) == ("derived", True)
    assert "counts as none" in imported.remarks[0]


@pytest.mark.parametrize(("cell", "kt"), [("", None), ("C", "C"), ("NO", "600"), ("NE", "600"), ("25", "625")])
def test_a_sum_in_an_inventory(sample, values, cell, kt):
    found = values(import_file(sample("gains_emissions.csv", ("Use,300,", f"Use,300,{cell}"), (",1630", ",1655"))))
    assert found["CA 1.B.2 CH4 2015"] == "1000.25"
    assert found.get("CA 1.B.2 CH4 2030") == kt


def test_a_blank_is_none_where_the_exports_own_total_shows_it(sample):
    row = import_file(sample("gains_emissions.csv")).rows.filter(category="1.B.2", year=2030).row(0, named=True)
    assert (row["value"], row["basis"]) == ("600", "derived")  # 30 + 600 + 1000 = 1630
    assert row["note"].startswith("Without Losses_Distribution_Use.")
