"""The commands and their options. Each imports its work late, to keep start-up quick."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from fence_core.errors import Cancelled, FenceError, NoPlanError

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130

cli = typer.Typer(
    help="Decide where shared bikes park on a campus.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


class Solver(StrEnum):
    hgaa = "hgaa"
    milp = "milp"


class TripModel(StrEnum):
    timetable_flows = "flows"
    random_split = "split"


class Format(StrEnum):
    html = "html"
    pptx = "pptx"
    xlsx = "xlsx"
    csv = "csv"
    geojson = "geojson"
    gpkg = "gpkg"
    kml = "kml"
    gbfs = "gbfs"


def _in(panel: str, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False)


DATA, MODEL, LIMITS, SEARCH, OUTPUT = "Data", "Model", "Limits", "Search", "Output"
File = Path | None
Number = float | None
ProjectFile = Annotated[File, typer.Argument(help="A saved project (.gpkg).", show_default=False)]


@cli.command()
def app(
    project: ProjectFile = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port to listen on.")] = 8501,
    host: Annotated[str, typer.Option(help="Address to listen on. No log-in.")] = "localhost",
    browser: Annotated[bool, typer.Option(help="Open the app in a browser.")] = True,
) -> None:
    """Start the app."""
    from fence_core.cli.serving import serve

    serve(project, host=host, port=port, browser=browser)


@cli.command()
def solve(
    project: ProjectFile = None,
    demo: Annotated[bool, _in(DATA, "Use the invented demo campus.", "--demo")] = False,
    osm: Annotated[File, _in(DATA, "OpenStreetMap file (.osm, .osm.pbf).")] = None,
    boundary: Annotated[list[str] | None, _in(DATA, "Keep to this outline in the map.")] = None,
    buildings: Annotated[File, _in(DATA, "Buildings, replacing the map's.")] = None,
    head_counts: Annotated[File, _in(DATA, "People per building, joined by name.")] = None,
    candidates: Annotated[File, _in(DATA, "Candidate sites. Generated if not given.")] = None,
    paths: Annotated[File, _in(DATA, "Walking paths.")] = None,
    parking: Annotated[File, _in(DATA, "Today's bike parking, the baseline.")] = None,
    distances: Annotated[File, _in(DATA, "Walking distances in metres.")] = None,
    no_repair: Annotated[bool, _in(DATA, "Use the distances as given.", "--no-repair")] = False,
    timetable: Annotated[File, _in(DATA, "Slot table, or a registrar's sections.")] = None,
    periods: Annotated[File, _in(DATA, "Bell times for the timetable.")] = None,
    survey: Annotated[File, _in(DATA, "Survey replies on willingness to ride.")] = None,
    crs: Annotated[str | None, _in(DATA, "EPSG:n, gcj02 or bd09, where files state none.")] = None,
    encoding: Annotated[str | None, _in(DATA, "Text encoding, where the guess is wrong.")] = None,
    slot: Annotated[str | None, _in(MODEL, "Slot to plan for. Default: the busiest.")] = None,
    all_slots: Annotated[bool, _in(MODEL, "One layout for the week.", "--all-slots")] = False,
    trips: Annotated[TripModel | None, _in(MODEL, "Default with a timetable: flows.")] = None,
    d0: Annotated[Number, _in(MODEL, "Easy walk in metres. Default 50.")] = None,
    k: Annotated[Number, _in(MODEL, "Drop-off per metre, or inf. Default 1.", "--k")] = None,
    t0: Annotated[Number, _in(MODEL, "Service target, 0 to 1. Default 0.9.")] = None,
    alpha: Annotated[Number, _in(MODEL, "Price per rider. Default 1.")] = None,
    fixed_cost: Annotated[Number, _in(MODEL, "For sites without their own. Default 100.")] = None,
    running_cost: Annotated[Number, _in(MODEL, "Cost per rider served. Default 0.")] = None,
    size_cost: Annotated[str | None, _in(MODEL, "bikes:cost corners, as in 50:20,150:90.")] = None,
    max_fences: Annotated[int | None, _in(LIMITS, "Most fences allowed.")] = None,
    budget: Annotated[Number, _in(LIMITS, "Most to spend on fixed costs.")] = None,
    max_bikes: Annotated[Number, _in(LIMITS, "Space limit, for sites without their own.")] = None,
    solver: Annotated[Solver, _in(SEARCH, "milp is exact but slower.")] = Solver.hgaa,
    seed: Annotated[int | None, _in(SEARCH, "Seed of the search. Default 1.")] = None,
    demand_seed: Annotated[int | None, _in(SEARCH, "Seed of the trip model. Default 1.")] = None,
    time_limit: Annotated[Number, _in(SEARCH, "Seconds to search at most.")] = None,
    generations: Annotated[int | None, _in(SEARCH, "Run exactly this many generations.")] = None,
    repeat: Annotated[bool, _in(SEARCH, "Repeat the project's saved search.", "--repeat")] = False,
    save: Annotated[File, _in(OUTPUT, "Save data, settings and plan as a project.")] = None,
    as_json: Annotated[bool, _in(OUTPUT, "Print one JSON object.", "--json")] = False,
) -> None:
    """Find a plan. Exits 0 with a plan, 2 for bad input, 3 when no plan meets the constraints."""
    from fence_core.cli.solving import Changes, parse_size_cost, solve_and_print
    from fence_core.loading.gathering import Files

    files = Files(
        project=project,
        demo=demo,
        osm=osm,
        boundary=tuple(boundary or ()),
        tables={
            "buildings": buildings,
            "head_counts": head_counts,
            "candidates": candidates,
            "paths": paths,
            "parking": parking,
            "distances": distances,
            "timetable": timetable,
            "periods": periods,
            "survey": survey,
        },
        repair=not no_repair,
        crs=crs,
        encoding=encoding,
        flags=True,
    )
    changes = Changes(
        slot=slot,
        all_slots=all_slots,
        model={
            "d0": d0,
            "k": k,
            "t0": t0,
            "alpha": alpha,
            "fixed_cost": fixed_cost,
            "bike_cost": running_cost,
            "size_cost": parse_size_cost(size_cost) if size_cost else None,
            "max_fences": max_fences,
            "budget": budget,
            "max_bikes": max_bikes,
        },
        demand={"model": trips and trips.value, "seed": demand_seed},
        search={"seed": seed, "time_limit": time_limit, "generations": generations},
    )
    solve_and_print(files, changes, solver=solver.value, repeat=repeat, save=save, as_json=as_json)


@cli.command()
def export(
    project: Annotated[Path, typer.Argument(help="A saved project (.gpkg).")],
    kind: Annotated[Format, typer.Option("--format", help="What to make.")],
    out: Annotated[Path, typer.Option(help="File to write; for gbfs, a folder.")],
    crs: Annotated[str, typer.Option(help="wgs84, gcj02 (Amap) or bd09 (Baidu).")] = "wgs84",
    scenario: Annotated[str | None, typer.Option(help="A saved scenario's name.")] = None,
) -> None:
    """Write a project's plan as a report, slides, a table or map layers."""
    from fence_core.cli.console import say, shown_progress, shown_warnings
    from fence_core.export.writing import export_project

    with shown_warnings(), shown_progress() as progress:
        written = export_project(
            project, out, format=kind.value, crs=crs, scenario=scenario, progress=progress
        )
    for path in written:
        say(f"Wrote {path}")


def main() -> None:
    # A Windows console may not be able to show every name; that must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli()
    except FenceError as error:
        print(error, file=sys.stderr)
        codes = {NoPlanError: NO_PLAN, Cancelled: INTERRUPTED, FenceError: BAD_INPUT}
        sys.exit(next(code for kind, code in codes.items() if isinstance(error, kind)))
    except Exception as error:
        print(
            f"Fence Planner met a fault of its own ({type(error).__name__}: {error}). "
            "Please report it, with the command and the files.",
            file=sys.stderr,
        )
        sys.exit(1)
