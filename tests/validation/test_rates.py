"""Rates that are marked as percentages, and faults in a table that is long enough for every short cut."""

import polars as pl
import pytest

import gains_cli
from tests.support import BASE

HEADINGS = "country,sector,activity,technology,year,value,unit\n"


def errors(folder):
    return gains_cli.validate(folder).findings.filter(severity="error")


def rates(*groups):
    lines = (
        f"DE,HERD,COWS,{technology},{2030 + number},{cells}\n"
        for number, group in enumerate(groups)
        for technology, cells in zip(("A", "NOC"), group, strict=True)
    )
    return BASE | {"application_rates.csv": HEADINGS + "".join(lines)}


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        (("40,%", "0.6,"), []),
        (("1,%", "99,%"), []),
        (("0.5%,", "0.995,"), []),
        (("0,%", "1,"), []),
        (("0.04,%", "0.9995,"), []),  # 0.9999, and 1.0395 as fractions
        (("0.0004,%", "0.9999,"), []),  # within the tolerance either way
        (("0.4,%", "0.6,"), [("RATE006", 2)]),
        (("0.4,", "0.6%,"), [("RATE006", 3)]),
        (("0.4,percent", "0.5995,fraction"), [("RATE006", 2)]),
        (("0.0004,%", "0.9996,"), [("RATE006", 2)]),  # 0.999604 would pass
        (("0.3,%", "0.6,"), [("RATE001", 2)]),
        (("0.4,%", "many,"), [("VAL002", 3)]),
        (("1,%", ",%"), [("VAL001", 3)]),
        (("0.4,kg/t", "0.6,"), [("RATE001", 2)]),
    ],
)
def test_a_fraction_that_is_marked_as_a_percentage(write_files, group, expected):
    assert errors(write_files(rates(group))).select("code", "line").rows() == expected


def test_the_remedy_is_to_mend_the_unit_and_not_to_add_a_share(write_files):
    (finding,) = errors(write_files(rates(("0.4,%", "0.6,")))).to_dicts()
    assert finding["message"] == "The rate 0.4 is marked as a percentage, but its group sums to 1 if it is a fraction."
    assert finding["hint"].startswith("If 40 % is meant, write that or remove the %.")


@pytest.mark.parametrize("rows", [["A,2030,1"], ["A,2030,0.5", "B,2030,0.5"]])
def test_small_percentages_may_just_lack_the_row_for_no_control(write_files, rows):
    table = HEADINGS + "".join(f"DE,HERD,COWS,{row},%\n" for row in rows)
    (finding,) = errors(write_files(BASE | {"application_rates.csv": table})).to_dicts()
    assert finding["hint"].endswith("add a row for NOC with 0.99.")


def test_the_public_schema_takes_a_small_percentage():
    cells = {"sector": "HERD", "activity": "COWS", "technology": ["A", "NOC"], "value": [1.0, 99.0], "unit": "%"}
    assert gains_cli.schema("application_rates").validate(pl.DataFrame(cells))["value"].to_list() == [1, 99]


def test_fractions_under_the_unit_percent_are_one_cause(write_files):
    found = errors(write_files(rates(("0.4,%", "0.6,%"), ("0.1,%", "0.9,%"))))
    assert found.select("code", "lines").rows() == [("RATE006", [2, 3, 4, 5])]


@pytest.mark.parametrize("parts", [1, 2])
def test_every_fault_of_a_long_table_is_found_at_its_line(write_files, parts):
    regions = [f"R{number}" for number in range(120)]
    rows = [
        [region, "HERD", "COWS", technology, str(year), value, ""]
        for region in regions
        for year in range(2000, 2100)
        for technology, value in (("A", "0.25"), ("NOC", "0.75"))
    ]
    changes = {
        2_001: (5, "0.7", "RATE001"),
        3_003: (5, "75%", None),
        4_005: (4, "2002.0", None),
        5_007: (0, "r25", None),
        6_009: (5, "0.75x", "VAL002"),
        7_011: (5, "1.75", "VAL003"),
        8_013: (4, "206", "VAL003"),
        9_015: (4, "soon", "VAL002"),
        10_017: (3, "A", "KEY001"),
        10_519: (6, "kg", "UNIT001"),
        11_021: (6, "%", "RATE006"),
        11_523: (3, "Z", "REF002"),
    }
    for index, (position, text, _) in changes.items():
        rows[index][position] = text
    size = len(rows) // parts
    files = {
        f"application_rates/{part}.csv": HEADINGS + "".join(f"{','.join(row)}\n" for row in rows[part * size :][:size])
        for part in range(parts)
    }
    files["regions.csv"] = "country,title\n" + "".join(f"{region},Region\n" for region in regions)
    found = errors(write_files(BASE | {"application_rates.csv": ""} | files))
    group_lines = [(code, index + 2 - (code == "RATE001")) for index, (_, _, code) in changes.items() if code]
    assert found.select("code", "line").rows() == group_lines
