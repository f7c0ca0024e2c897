"""What fitting, scaling and adoption must refuse or say. Two countries use 100 PJ at 1 kt CH4/PJ in two years."""

import pytest

import gains_cli

PARAMETERS = "country,sector,activity,technology,gas,parameter,year,value,unit\n"
FIT = PARAMETERS + "DE,S,A,T,,fitted_technology,,1,1\nDE,S,A,,CH4,reported_emissions,2015,60,kt\n"
SCALE = PARAMETERS + "DE,S,A,,CH4,scale_to_inventory,,2015,year\n"
TECHNOLOGIES = "sector,activity,technology,year,removal_efficiency\n"
PRICES = "country,item,year,value,unit\n"
FILES = {
    "sectors.csv": "sector,activity,title,category,unit,emission_trading\nS,A,Source,3.C,PJ,yes\n",
    "activities.csv": "country,sector,activity,unit,2015,2020\nDE,S,A,PJ,100,100\nFR,S,A,PJ,100,100\n",
    "emission_factors.csv": "sector,activity,gas,value,unit\nS,A,CH4,1,kt/PJ\n",
    "technologies.csv": TECHNOLOGIES + "S,A,T,,0.5\n",
    "costs.csv": "sector,activity,technology,component,value,unit\nS,A,T,abatement,30,EUR/t CO2eq AR5\n",
}


def inventory(**values):
    rows = (f"DE,{name.lstrip('_').replace('_', '.')},CH4,2015,{value},kt\n" for name, value in values.items())
    return "country,category,gas,year,value,unit\n" + "".join(rows)


@pytest.mark.parametrize(
    ("files", "code", "mentions"),
    [
        ({"parameters.csv": FIT, "technologies.csv": TECHNOLOGIES + "S,A,T,2015,0.5\n"}, "RATE003", "DE in 2020"),
        ({"parameters.csv": FIT, "technologies.csv": TECHNOLOGIES + "S,A,T,,0\n"}, "STAGE001", "no rate of T"),
        ({"parameters.csv": FIT + "DE,S,A,T,,fitted_technology,2020,0,1\n"}, "STAGE001", "'year' blank"),
        (
            {"parameters.csv": SCALE, "inventory.csv": inventory(_3=1200, _3_C="NO")},
            "STAGE001",
            "has NO for CH4 of 3.C",
        ),
        ({"parameters.csv": SCALE, "inventory.csv": inventory(_3=1200, _3_A=1000)}, "STAGE001", "whole sector 3"),
        (
            {
                "prices.csv": PRICES
                + ",carbon,2020,80,EUR2020/t CO2eq AR5\nDE,deflator,2015,100,index\nDE,deflator,2020,110,index\n"
            },
            "STAGE001",
            "in FR, no option can be adopted",
        ),
        ({"parameters.csv": FIT, "prices.csv": PRICES + ",carbon,,80,EUR/t CO2eq AR5\n"}, "STAGE003", "in 2015"),
        (
            {
                "parameters.csv": SCALE,
                "inventory.csv": inventory(_3_C=60),
                "prices.csv": PRICES + ",carbon,,80,EUR/t CO2eq AR5\n",
            },
            "STAGE003",
            "in 2015",
        ),
    ],
)
def test_what_would_give_a_wrong_number_is_found(write_files, files, code, mentions):
    findings = gains_cli.validate(write_files(FILES | files)).findings
    (finding,) = findings.filter(findings["code"].str.contains("^(RATE|STAGE)")).to_dicts()
    assert finding["code"] == code
    assert mentions in finding["message"]


def test_an_option_that_costs_exactly_the_carbon_price_is_adopted(load_files):
    efficiencies = {1990 + number: number / 41 for number in range(1, 41)}
    files = {
        "activities.csv": "country,sector,activity,year,value,unit\n"
        + "".join(f"DE,S,A,{year},100,PJ\n" for year in efficiencies),
        "emission_factors.csv": "sector,activity,gas,value,unit\nS,A,CH4,1.37,kt/PJ\n",
        "technologies.csv": TECHNOLOGIES + "".join(f"S,A,T,{year},{share}\n" for year, share in efficiencies.items()),
        "prices.csv": PRICES + ",carbon,,30,EUR/t CO2eq AR5\n",
    }
    emitted = gains_cli.emissions(load_files(FILES | files)).sort("year")["kt"].to_list()
    assert emitted == pytest.approx([137 * (1 - share) for share in efficiencies.values()])


@pytest.mark.parametrize(("key", "residual"), [("IE", 20), ("NO", 120)])
def test_waste_that_is_included_elsewhere_is_not_none(load_files, key, residual):
    """The residual of 2015 is 120 - 100. With NO, the -100 of waste is taken out of it before it is carried on."""
    files = {
        "dataset.toml": "format = 1\nbase_year = 2015\n",
        "sectors.csv": "sector,activity,title,category,unit\nS,A,Source,5.A,PJ\n",
        "inventory.csv": inventory(total=120, _5=key),
    }
    assert gains_cli.calibrate(load_files(FILES | files), "DE", 2020)["residual_kt"].to_list() == [residual]
