"""What has been released keeps working. Add to these lists; never take from them."""

import dataclasses
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

import fence_core
from fence_core.cli import main
from fence_core.cli.commands import Format, Solver, TripModel, cli
from fence_core.files.templates import TEMPLATES

ROOT = Path(__file__).resolve().parents[1]
FLAGS = {
    "app": "project --port --host --browser --no-browser",
    "export": "project --format --out --crs --scenario",
    "solve": """project --demo --osm --boundary --buildings --head-counts --candidates --paths
        --parking --distances --no-repair --timetable --periods --survey --crs --encoding --slot
        --all-slots --trips --d0 --k --t0 --alpha --fixed-cost --running-cost --size-cost
        --max-fences --budget --max-bikes --solver --seed --demand-seed --time-limit --generations
        --repeat --save --json --fit-ground --fleet --rides --column""",
}
CHOICES = {
    Solver: "hgaa milp",
    TripModel: "flows split",
    Format: "html pptx xlsx csv geojson gpkg kml gbfs",
}
FIGURES = """fences bikes service_level riders_wanting riders_served income fixed_cost size_cost
    running_cost profit typical_walk feasible cost"""
# Arguments in their order. Those after * are passed by keyword.
CALLS = {
    ":load_project": "path",
    ":demo_campus": "",
    ":demo_timetable": "",
    ":Study.of": "campus timetable * progress",
    ":Study.layout": "self site_ids",
    ":find_plan": "study settings * solver",
    ":Plan": "study settings layout search",
    ":Settings": """d0 k t0 alpha fixed_cost bike_cost slot all_slots max_fences budget max_bikes
        size_cost pinned banned sizing area_per_bike demand search""",
    ".campus.osm:read_osm": "source * boundary progress",
    ".campus.osm:osm_boundaries": "source",
    ".files.source:Source": "name data",
    ".distances.health:check_health": "campus walks * reach",
    ".distances.walks:Walks.exact_for": "self layout",
    ".problem.score:score": "problem layout * should_stop",
    ".solver.hgaa:solve": "problem options * warm_start on_generation should_stop watched",
    ".solver.milp:solve_exact": "problem * time_limit warm_start should_stop presolve",
    ".solver.options:SearchOptions": "seed time_limit generations stall population annealing_steps",
    ".maps.scene:script_json": "value",
}
NAMES = """.campus.layers:Campus .demand.estimate:Demand .distances.pairs:Pairs
    .export.presentation:Presentation .files.table:Table .maps.scene:Overlay
    .plan.scenario:Scenario .problem.model:Problem .problem.score:Score .project.model:Project
    .project.geopackage:FORMAT_VERSION .solver.result:Result .demand.timetable:Timetable"""
ERRORS = {
    ":InputError": ValueError,
    ":NoPlanError": fence_core.FenceError,
    ".errors:Cancelled": fence_core.FenceError,
    ".solver.feasibility:UnreachableError": fence_core.NoPlanError,
}


def found(address):
    module, names = address.split(":")
    value = import_module(f"fence_core{module}")
    for name in names.split("."):
        value = getattr(value, name)
    return value


def options(command):
    parameters = typer.main.get_command(cli).commands[command].params
    return {name: each for each in parameters for name in (*each.opts, *each.secondary_opts)}


def missing(names, present):
    return [name for name in names.split() if name not in present]


def test_flags_and_their_choices():
    for command, flags in FLAGS.items():
        assert missing(flags, options(command)) == []
    for kind, choices in CHOICES.items():
        assert missing(choices, list(kind)) == []


def test_json_keys(tmp_path, monkeypatch, capfd):
    arguments = ["fence", "solve", "--json", "--t0", "0.5"]
    for name in ("buildings", "candidates"):
        (tmp_path / name).write_bytes(TEMPLATES[name])
        arguments += [f"--{name}", str(tmp_path / name)]
    monkeypatch.setattr(sys, "argv", arguments)
    with pytest.raises(SystemExit, match="0"):
        main()
    answer = json.loads(capfd.readouterr().out)
    keys = """status objective service_level bound fences buildings slots history figures
        size_rule seed generations stopped_by"""
    building = "id name lon lat demand fence distance kind people served estimated"
    assert missing(keys, answer) == []
    assert missing("id lon lat bikes number riders", answer["fences"][0]) == []
    assert missing(building, answer["buildings"][0]) == []
    assert missing("name service_level", answer["slots"][0]) == []
    assert missing(FIGURES, answer["figures"]) == []


@pytest.mark.parametrize(
    "route", ["plan", "data", "demand", "week", "compare", "present", "projects"]
)
def test_routes(route):
    from pages.widgets.routes import _PAGES

    assert route in _PAGES
    assert "open_page()" in (ROOT / "pages" / f"{route}.py").read_text(encoding="utf-8")


@pytest.mark.parametrize("address", CALLS)
def test_calls_take_their_arguments(address):
    ordered, _, keywords = (part.split() for part in CALLS[address].partition("*"))
    signature = inspect.signature(found(address))
    assert list(signature.parameters)[: len(ordered)] == ordered
    signature.bind(*ordered, **dict.fromkeys(keywords))


@pytest.mark.parametrize("address", NAMES.split())
def test_names_import(address):
    assert found(address)


def test_errors_are_caught_as_before():
    for address, base in ERRORS.items():
        assert issubclass(found(address), base)
        assert issubclass(found(address), fence_core.FenceError)


def test_defaults():
    settings = fence_core.Settings()
    assert dataclasses.astuple(settings)[:8] == (50, 1, 0.9, 1, 100, 0, None, False)
    assert (settings.search.seed, settings.demand.seed, settings.demand.model) == (1, 1, "flows")


def test_templates_and_a_plans_tables():
    names = """buildings candidates paths parking distances head_counts timetable_sections
        timetable_slots periods survey"""
    assert missing(names, TEMPLATES) == []
    study = fence_core.Study.of(fence_core.demo_campus())
    plan = fence_core.Plan(study, fence_core.Settings(), study.layout(study.site_ids[:2]))
    fences = "number id lon lat bikes overflow riders fixed_cost serves"
    buildings = "id name kind people estimated lon lat demand served level fence distance"
    assert missing(fences, plan.fences) == missing(buildings, plan.buildings) == []
    assert missing(FIGURES, dir(plan.figures)) == []
