"""The report on a pumping station."""

import re
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import binom

from wearout import InputError
from wearout.markov import MarkovChain
from wearout.tables.question import Question


def codes(study):
    return [warning.code for warning in study.advice.warnings]


def test_the_reliabilities_are_binomial(study_of):
    results = study_of("systems", pumps=5, needed=3, mission=1500).advice.results
    r, control = np.exp([-0.3, -0.1])
    assert results["reliability"] == pytest.approx(binom.sf(2, 5, r) * control)
    assert results["reliability_with_pump"] == pytest.approx(binom.sf(2, 6, r) * control)
    both = 1 - (1 - control) ** 2
    assert results["reliability_with_controller"] == pytest.approx(binom.sf(2, 5, r) * both)
    assert results["availability"] == pytest.approx(binom.sf(2, 5, 5000 / 5024) * 15000 / 15024)


def test_a_tiny_gain_keeps_its_digits(study_of, shown):
    study = study_of("systems", pumps=12, needed=1, mission=5, controller_life=1e9)
    assert re.search(r"all is as given \| (9\.9\d×10⁻³⁴|1×10⁻³³) ", shown(study))  # in 1,000
    assert "n/a" not in shown(study)


def test_like_units_at_one_price_tie(study_of):
    study = study_of("systems", pumps=1, needed=1, controller_life=5000)
    assert study.advice.results["conclusion"] == "add either"
    assert study.advice.headline.startswith("Add a pump or a controller")


def test_a_cheap_unit_wins_though_it_removes_less_risk(study_of):
    study = study_of("systems", controller_cost=10)
    assert study.advice.results["conclusion"] == "add a pump"
    assert codes(study) == ["ranks-only", "cheaper-not-safer", "crew"]
    assert "sensitive" in codes(study_of("systems"))


def test_a_hopeless_mission_calls_for_more_visits(study_of, shown):
    assert shown(study_of("systems", mission=50_000)).startswith("**Visit more often")


@pytest.mark.parametrize("given", [{"needed": 4}, {"mission": 50_001}])
def test_bad_combinations_are_named(study_of, given):
    with pytest.raises(InputError, match=f"{next(iter(given))} must be at most"):
        study_of("systems", **given)


HEADER = "name,parent,needed,mtbf,mttr|"
STATION = "Pumps,,2,,|P1,Pumps,,900,100|P2,Pumps,,900,100|P3,Pumps,,900,100|Valve,,,950,50"


@pytest.fixture
def line(study_of, tmp_path):
    def study(text, **given):
        (tmp_path / "line.csv").write_text(text.replace("|", "\n"))
        return study_of("systems", data=tmp_path / "line.csv", **given)

    return study


def test_a_table_of_blocks_against_its_closed_form(line, shown):
    study = line(HEADER + STATION, downtime_cost=100, yearly_hours=5000)
    results, up = study.advice.results, 0.972 * 0.95
    assert results["availability"] == pytest.approx(up)
    assert results["money_lost"] == pytest.approx(100 * 5000 * (1 - up))
    assert results["stops"] == pytest.approx(5000 * (3 * 0.95 * 0.18 + 0.972) / 1000)
    assert (results["conclusion"], codes(study)) == ("improve Valve", ["shared-crew"])
    better = line(HEADER + STATION.replace("950,50", "950,25"), yearly_hours=5000)
    saved = results["hours_lost"] - better.advice.results["hours_lost"]
    assert results["hours_saved"] == pytest.approx(saved)
    assert "| Valve | 950 | 50 | 4.86 | 118 | 231 |" in shown(study)


@pytest.mark.parametrize(
    "text",
    [
        HEADER
        + "Plant,,,,|"
        + STATION.replace("Pumps,,2", "Pumps,Plant,2").replace("e,,", "e,Plant,"),
        HEADER + STATION.replace("Pumps,,2", "Pumps,Plant,2").replace("e,,", "e,plant ,"),
        HEADER + "|".join(reversed(STATION.replace("P2,Pumps", "P2,PUMPS").split("|"))),
        "name,needed,qty,mtbf,mttr|Pump,2,3,900,100|Valve,,,950,50",
        "name,parent,k,n,mttf,mttr|Pumps,,2,3,,|Pump,Pumps,,3,900,100|Valve,,1,1,950,50",
        "name,needed,qty,mtbf (days),mttr (minutes)|Pump,2,3,37.5,6000|Valve,,,39.5833333,3000",
        "name,needed,qty,mtbf,shape,scale,mttr|Pump,2,3,,0.5,450,100|Valve,,,950,,,50",
        HEADER + STATION.replace("Pumps,,2", "Pumps,-,2 of 3"),
        "name,voting,rate (per year),mtbf,mttr|Pump,2oo3,9.733333,,100|Valve,,9.2,950,50",
        HEADER + STATION + "|Either,,Parallel,,|Valve,Either,,,|P1,Either,,,",
        HEADER + STATION + "|Either,,1,,|Valve,Either,,,|P1,Either,,900,100",
    ],
)
def test_other_ways_to_write_the_same_system(line, text):
    found, plain = (line(x).advice.results for x in (text, HEADER + STATION))
    assert [found["availability"], found["stops"]] == pytest.approx([0.9234, plain["stops"]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + STATION.replace("P3,Pumps", "P3,Pmps"), "Pmps.* the name of a row"),
        (HEADER + STATION.replace("Pumps,,2", "Pumps,,2oo4"), "the group's size"),
        (HEADER + STATION.replace("Pumps,,2", "Pumps,,standby"), "a vote such as"),
        (HEADER + "A,,parallel,900,100|B,,parallel,900,100", "in the row of a group"),
        ("name,rate,mtbf,mttr|A,0.01,1000,5", "one over"),
        (HEADER + STATION.replace("P3", "P2"), "a member twice"),
        (HEADER + STATION.replace("950,50", "950,"), "Valve.* an mtbf .* and an mttr"),
        (HEADER + STATION.replace("950", "0"), "above 0"),
        (HEADER + STATION.replace(",50", ",-1"), "0 or more"),
        (HEADER + STATION.replace("Pumps,,2,,", "Pumps,,4,,"), "from 1 to 3"),
        (HEADER + STATION.replace("Pumps,,2,,", "Pumps,,2,9,9"), "no times"),
        (HEADER + STATION.replace("Valve,,,", "Valve,,2,"), "in the row of a group"),
        (HEADER + STATION + "|Valve,Pumps,,800,50", "as in the other rows"),
        (HEADER + "A,B,,,|B,A,,,|x,A,,9,1", "inside itself"),
        ("name,mtbf (years),mttr|Pump,2,10", "needs a unit too"),
        ("name,mtbf (km),mttr|Pump,2,10", "needs a unit such as"),
    ],
)
def test_slips_in_a_table_of_blocks_are_named(line, text, message):
    with pytest.raises(InputError, match=message):
        line(text)


def test_a_lightly_loaded_series_needs_no_word_on_crews(line):
    assert codes(line("name,mtbf,mttr|a,1000,2|b,3000,5")) == []


def test_a_system_that_is_never_down_has_a_report(line, shown):
    study = line("name,mtbf,mttr|a,1000,0")
    assert study.advice.results["conclusion"] == "never down" and "| a |" in shown(study)


PAIR = "|Pumps,,{},,|A,Pumps,,900,100|B,Pumps,,900,100"


@pytest.mark.parametrize(
    "text",
    [
        "name,parent,fewest,mtbf,mttr" + PAIR.format(1),
        "name,parent,type,mtbf,mttr" + PAIR.format("parallel"),
        "name,under,needed,mtbf,mttr" + PAIR.format(1),
    ],
)
def test_a_column_that_holds_the_redundancy_is_proposed_for_it(line, text):
    with pytest.raises(Question, match="was not used") as asked:
        line(text)
    study = line(text, reading=list(asked.value.doubts[0].proposal.options))
    assert study.advice.results["availability"] == pytest.approx(0.99)


def test_a_column_that_may_hold_a_count_is_not_passed_over(line):
    with pytest.raises(Question, match="count=how many"):
        line("name,needed,how many,mtbf,mttr|A,1,2,900,100|B,1,1,900,100")


def test_one_name_in_two_lanes_is_said_to_be_one_item(line):
    study = line(HEADER + "Line,,1,,|A,Line,,,|B,Line,,,|Motor,A,,990,10|Motor,B,,990,10")
    assert codes(study) == ["shared-block"]


def test_one_crew_against_the_chain_of_its_queue(line):
    up, down = np.array([900, 500, 2000, 950]), np.array([100, 20, 300, 50])
    rows = (f"P{i},Pumps,,{up[i]},{down[i]}|" for i in range(3))
    study = line(HEADER + "Pumps,,2,,|" + "".join(rows) + "Valve,,,950,50")
    failed = [s for k in range(5) for s in map(frozenset, combinations(range(4), k))]
    arrows = [
        (failed.index(s), failed.index(s ^ {i}), 1 / (down[i] * len(s) if i in s else up[i]))
        for s in failed
        for i in range(4)
    ]
    chain = MarkovChain(arrows, down=[n for n, s in enumerate(failed) if 3 in s or len(s) > 1])
    lost = study.advice.results["hours_lost_with_one_crew"]
    assert lost == pytest.approx(8760 * chain.unavailability(), rel=1e-3)
