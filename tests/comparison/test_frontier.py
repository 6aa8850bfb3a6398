"""Curves under each goal, and their points as they arrive."""

from dataclasses import replace

from fence_core.comparison.frontier import trade_off
from fence_core.comparison.sweeps import sweep
from fence_core.plan.prices import Prices
from fence_core.plan.study import Study
from tests.plan.street import CLIFF, street


def riders(curve):
    return [plan.figures.riders_served for plan in curve]


def test_the_curve_grows_from_its_dearest_point():
    seen = []
    curve = trade_off(Study.of(street()), CLIFF, on_points=seen.append)
    assert riders(seen[0]) == [180]
    assert riders(seen[-1]) == riders(curve) == [100, 150, 180]


def test_a_high_fare_does_not_flatten_the_curve():
    prices = Prices(setup_per_fence=500, fare=50, busy_times=10)
    curve = trade_off(Study.of(street()), replace(CLIFF, prices=prices))
    assert riders(curve) == [100, 150, 180]
    assert all(plan.settings.prices == prices for plan in curve)


def test_the_curve_of_best_service_goes_past_the_budget():
    curve = trade_off(Study.of(street()), replace(CLIFF, goal="service", budget=40))
    assert riders(curve) == [100, 150, 180]
    assert [plan.settings.max_fences for plan in curve] == [1, 2, 3]


def test_a_sweep_of_the_fixed_cost_moves_the_prices_and_reports_each_point():
    seen, settings = [], replace(CLIFF, prices=Prices(setup_per_fence=400))
    attempts = sweep(Study.of(street()), settings, "fixed_cost", on_points=seen.append)
    assert [each.settings.fixed_cost for each in attempts][:3] == [25, 50, 75]
    assert [len(points) for points in seen] == list(range(1, 9))
