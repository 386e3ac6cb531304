"""The advice from lifetimes, against its own draws solved one by one, and against the truth."""

import json
import math
import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wearout as wo
from wearout.decision import FAMILIES, decide

W = wo.Weibull
COSTS = {"planned_cost": 1, "failure_cost": 5}
MIXED = wo.Mixture([W(0.8, 40), W(6, 1000)], [0.15, 0.85])


def quantiles(life, size):
    return life.ppf((np.arange(size) + 0.5) / size)


def limited(life, size, limit):
    """The records of a plant that changes each part at `limit`."""
    ages = quantiles(life, size)
    return {"time": np.minimum(ages, limit), "event": ages < limit, "present_interval": limit}


def numbers(d):
    ages = np.array([d.policy.age, *d.age_interval])
    return ages, np.array([d.share_paying, d.chance_cheaper, d.saving, *d.saving_interval])


def codes(decision):
    return [warning.code for warning in decision.warnings]


@settings(max_examples=12)
@given(
    st.sampled_from([2, 3.5, 12]),
    st.sampled_from([15, 60]),
    st.sampled_from([3, 10, 1e6]),
    st.integers(0, 1000),
)
@pytest.mark.slow
def test_the_answers_are_those_of_the_draws_solved_one_by_one(shape, units, ratio, seed):
    costs = {"planned_cost": 1, "failure_cost": ratio}
    d = decide(W(shape, 1).rvs(units, rng=seed), **costs, resamples=200, level=0.9)
    each = wo.age_replacement(d.lives, **costs)
    ages = np.sort(np.where(each.pays, each.age, math.inf))
    for end, (low, high) in zip(d.age_interval, [ages[[6, 12]], ages[[-13, -7]]], strict=True):
        assert low * 0.98 <= end <= high * 1.02
    assert d.saving_interval == pytest.approx(np.sort(each.saving)[[9, -10]], abs=0.015)
    assert d.share_paying == pytest.approx(each.pays.mean(), abs=0.03)
    if d.conclusion == "replace":
        others = np.log(each.cost_curve(np.geomspace(1e-5, 1e2, 500)[:, None])).mean(axis=1)
        own = each.cost_curve(d.policy.age)
        assert np.log(own).mean() <= others.min() + 1e-4
        assert d.saving == pytest.approx(np.median(1 - own / each.baseline_rate), abs=1e-3)
        assert d.chance_cheaper == pytest.approx(np.mean(own < each.baseline_rate), abs=0.006)


@pytest.mark.parametrize(
    "life",
    [
        W(2.5, 1000),
        wo.Gamma(4, 1 / 250),
        MIXED,
        wo.Competing([W(1, 3000), W(6, 1000)]),
        wo.Shifted(W(1, 500), 500),
    ],
)
def test_clear_records_give_the_true_best_age(life):
    d, truth = decide(quantiles(life, 300), **COSTS), wo.age_replacement(life, **COSTS)
    assert (d.conclusion, d.share_paying, d.warnings) == ("replace", 1, ())
    assert d.regret(truth) < 0.01 and d.saving == pytest.approx(truth.saving, abs=0.015)
    assert d.age_interval[0] <= truth.age <= d.age_interval[1] < 1.5 * d.age_interval[0]


@pytest.mark.parametrize("life", [W(0.6, 1000), W(1, 1000)])
def test_a_hazard_that_does_not_rise_gives_never(life):
    d = decide(quantiles(life, 200), **COSTS)
    assert (d.conclusion, d.policy.age, d.saving) == ("run to failure", math.inf, 0)
    assert d.policy.cost_rate == pytest.approx(5 / life.mean(), rel=0.05)


def test_cheap_failures_need_no_data():
    d = decide([3], planned_cost=2, failure_cost=2)
    assert (d.conclusion, d.age_interval[0], d.warnings) == ("run to failure", math.inf, ())
    assert "costs no more" in d.summary()[0]


@pytest.mark.parametrize(("shape", "most"), [(2.5, 0.05), (1, 0.1)])
@pytest.mark.slow
def test_late_entry_costs_little_with_or_without_wear(shape, most):
    life, costs, extra = W(shape, 1000), {"planned_cost": 1, "failure_cost": 10}, []
    for seed in range(8):
        rng = np.random.default_rng(seed)
        entry = rng.uniform(500, 1000, 60)
        d = decide(life.ppf(1 - life.sf(entry) * rng.random(60)), entry=entry, **costs)
        extra.append(d.regret(wo.age_replacement(life, **costs)))
    assert np.mean(extra) < most


def test_units_of_time_and_money_change_nothing():
    time = quantiles(W(3, 1), 30)
    ages, shares = numbers(decide(time, time < 1, **COSTS))
    other = decide(time * 1e9, time < 1, planned_cost=300, failure_cost=1500)
    assert numbers(other)[0] == pytest.approx(ages * 1e9, rel=1e-8)
    assert numbers(other)[1] == pytest.approx(shares, abs=1e-8)


@pytest.mark.parametrize(
    "records",
    [
        {"time": [500]},
        {"time": [400, 500]},
        {"time": [120, 260, 300], "event": [1, 1, 0], "count": [1, 1, 27]},
        # One look at many units shows how many fail, but not when.
        {"time": [1000, 1000], "event": [1, 0], "count": [300, 700], "after": [0, 1000]},
    ],
)
def test_where_the_prior_would_decide_the_case_is_undecided(records):
    d = decide(**records, planned_cost=1, failure_cost=10)
    assert (d.conclusion, d.policy.age, d.saving, d.overdue) == ("undecided", math.inf, 0, [])
    assert repr(d.policy).startswith("No replacement age is advised")
    assert decide(**records, planned_cost=1, failure_cost=10, shape=3).conclusion == "replace"


def test_a_few_failures_decide_if_they_are_clear():
    assert decide([70, 90, 95, 100, 110], **COSTS).conclusion == "replace"


def test_savings_count_from_the_limit_in_force():
    life = W(4, 800)
    d, truth = decide(**limited(life, 400, 900), **COSTS), wo.age_replacement(life, **COSTS)
    assert d.policy.age == pytest.approx(truth.age, rel=0.03) and not d.is_step
    assert d.present_rate == pytest.approx(truth.cost_curve(900), rel=0.02)
    assert d.unit_saving == pytest.approx(truth.cost_curve(900) - truth.cost_rate, rel=0.04)
    assert "instead of the present 900" in d.summary()[0]


def test_a_limit_near_the_best_age_is_kept():
    d = decide(quantiles(W(2.5, 1000), 60), **COSTS, present_interval=450)
    assert (d.conclusion, d.policy.age, d.saving) == ("replace", 450, 0)
    assert d.summary()[0].startswith("Keep replacing at age 450")


@pytest.mark.parametrize("life", [W(3, 600), W(6, 3000)])
def test_records_that_end_at_the_limit_give_a_bounded_step(life):
    d = decide(**limited(life, 400, 180), **COSTS)
    assert d.is_step and 220 < d.policy.age <= 270
    true = wo.age_replacement(life, **COSTS).cost_curve([180, d.policy.age])
    assert d.saving == pytest.approx(1 - true[1] / true[0], abs=0.04)
    assert life.cdf(d.policy.age) < 1 - d.posterior.survival_interval(d.policy.age)[0]
    assert f"review after {d.review_after} lives" in d.summary()[0]
    # At the risk that would use up the saving, so many lives would hardly all survive.
    assert (1 - (d.policy.age / 180 - 1) / 4) ** d.review_after < 0.055


def test_the_time_to_a_review_is_that_of_the_fleet():
    d = decide([180, 90], [0, 0], [300, 10], **COSTS, present_interval=180, in_service=[0, 1])
    # 90 days to reach the new age, and then one of the ten parts ends a life every 27 days.
    days = re.search(r"24 lives take about (\d+) units of time", " ".join(d.summary()))[1]
    assert d.policy.age == 270 and int(days) == pytest.approx(90 + 24 * 27, rel=0.02)


def test_a_limit_that_is_kept_without_signs_of_wear_says_why():
    d = decide(**limited(W(1.2, 400), 200, 180), planned_cost=1, failure_cost=20)
    assert d.policy.age == 180 and d.share_paying < 0.5
    assert "may be wasted. It is kept for now because" in " ".join(d.summary())


def test_parts_that_ended_at_the_limit_are_not_silently_taken_for_a_fleet():
    data = {"time": [180, 90], "event": [0, 0], "count": [120, 10], "present_interval": 180}
    assert codes(decide(**data, **COSTS)) == ["at-the-limit"]
    told = decide(**data, **COSTS, in_service=[0, 1])
    assert not codes(told) and told.fleet_saving == 10 * told.unit_saving


def test_a_few_stragglers_do_not_lengthen_the_step():
    d = decide([180, 900], [0, 0], [300, 2], **COSTS, present_interval=180)
    assert d.policy.age == 270


def test_a_limit_on_a_part_that_does_not_wear_is_wasted():
    d = decide(**limited(W(1, 1500), 400, 365), **COSTS)
    true = wo.age_replacement(W(1, 1500), **COSTS).cost_curve([365, math.inf])
    assert d.conclusion == "run to failure" and "is wasted" in d.summary()[0]
    assert d.saving == pytest.approx(1 - true[1] / true[0], abs=0.03)


def test_a_few_chance_failures_are_no_ground_for_dropping_a_limit():
    life = wo.Competing([W(1, 8000), W(8, 1000)])
    d = decide(**limited(life, 100, 400), **COSTS)
    assert d.conclusion == "replace" and 400 <= d.policy.age <= 600


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_by_name_or_class(family, advise):
    time = wo.ExponentialGeometric(1, 0.6).rvs(60, rng=1)
    d = decide(time, **COSTS, family=family.upper(), resamples=100)
    assert d.fit == wo.fit(FAMILIES[family], time)
    assert (
        d.summary() == decide(time, **COSTS, family=FAMILIES[family], resamples=100).summary()
    )
    assert json.loads(json.dumps(advise(d).results))["family"] == family
    assert ("cannot-wear" in codes(d)) == family.startswith("exponential")


def test_a_named_family_is_obeyed_and_contradicted():
    d = decide(quantiles(MIXED, 200), **COSTS, family="weibull")
    assert d.family == "weibull" and d.p_value < 1e-6 and codes(d) == ["misfit"]


def test_survivors_that_were_seen_to_last_are_trusted():
    ages = np.append(quantiles(W(3.5, 900), 85), [40_000] * 15)
    assert decide(ages, ages < 40_000, **COSTS).conclusion == "run to failure"


def test_ages_that_nobody_saw_are_pointed_out():
    ends = np.arange(20.0, 81, 20)
    table = {"count": np.round(400 * np.diff(W(2.8, 30).cdf([0, *ends]))), "after": ends - 20}
    assert codes(decide(ends, **table, planned_cost=1, failure_cost=10)) == ["late-inspection"]
    assert codes(decide(ends, **table, planned_cost=1, failure_cost=2)) == []
    ages = quantiles(W(3, 1000), 200)
    assert codes(decide(ages[ages > 900], entry=900, **COSTS)) == ["starts-late"]
    assert codes(decide(np.minimum(ages, 700), ages < 700, **COSTS)) == ["ends-early"]


def test_generator_fans_reach_to_never(field_data):
    d = decide(**field_data("generator_fans"), **COSTS)
    assert (d.ranking[0].name, d.conclusion) == ("exponential", "run to failure")
    assert (d.age_interval[1], d.saving_interval[0], codes(d)) == (math.inf, 0, ["ends-early"])


def test_the_fleet_is_priced_and_its_old_units_are_named(advise):
    failed = quantiles(W(4, 1000), 60)
    running = decide(failed, **COSTS).policy.age * np.array([0.5, 1.3, 0.97, 1.6, 1.2])
    options = {
        "event": [1] * 60 + [0] * 5,
        "count": [1] * 60 + [7, 2, 1, 1, 1],
        "in_service": [0] * 60 + [1, 1, 1, 1, 0],
        **COSTS,
    }
    time = [*failed, *running]
    d = decide(time, **options, names=[""] * 60 + list("abcde"))
    assert (d.overdue, d.due_soon) == (["d", "b"], ["c"])
    assert d.fleet_saving == pytest.approx(11 * (d.policy.baseline_rate - d.policy.cost_rate))
    assert "due now: 3 of 11 (d and b)." in " ".join(advise(d).reasons)
    assert decide(time, **options).overdue == [63, 61]
    for missing in (None, math.nan):
        names = [""] * 60 + ["a", missing, *"cde"]
        assert decide(time, **options, names=names).overdue == ["d", "row 61"]
    with pytest.raises(wo.InputError, match="names must have one value for each of the 65"):
        decide(time, **options, names=["a"])


def test_a_decision_can_be_priced_again_and_pickled():
    time = quantiles(W(2, 1000), 25)
    d = decide(time, **COSTS)
    assert repr(d.given(failure_cost=9)) == repr(decide(time, planned_cost=1, failure_cost=9))
    assert repr(d.given(model="gamma")) == repr(decide(time, **COSTS, family="gamma"))
    for result in (d, d.policy):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"planned_cost": 0}, "planned_cost must be a finite number above 0; got 0"),
        ({"failure_cost": [2, 3]}, "failure_cost must be one number"),
        ({"present_interval": 0}, "present_interval must be an age above 0"),
        ({"family": "weibul"}, "Did you mean 'weibull'"),
        ({"family": wo.Uniform}, "Uniform cannot be fitted"),
        ({"family": "mixture"}, "5 or more different ages"),
        ({"level": 95}, "level must be"),
        ({"level": 0.9999}, "level must be at most 0.998 with 1,000 resamples"),
        ({"resamples": 10**9}, "resamples must be a whole number from 100 to 20,000"),
        ({"event": [0, 0, 0]}, "no failures"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(wo.InputError, match=message):
        decide([1, 2, 3], **COSTS | options)


def test_young_units_are_not_said_to_show_no_wear():
    life = np.random.default_rng(0).lognormal(4.2, 1.25, 15_000)
    costs = {"planned_cost": 1, "failure_cost": 2}
    young = decide(np.minimum(life, 12).round(1) + 0.1, life < 12, **costs)
    assert young.conclusion == "run to failure" and "too soon" in young.summary()[0]
    assert "show no wear" in decide(life[:300], **costs).summary()[0]
