"""The part of the Plan page that moves while a search runs: map, figures and curve."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from fence_core.comparison.differences import figure_changes
from fence_core.errors import Cancelled
from fence_core.maps import palette
from fence_core.maps.plan_overlay import plan_overlay
from fence_core.maps.scene import Dot, Key, Overlay
from fence_core.plan.figures import Search
from fence_core.plan.plan import Plan
from fence_core.plan.planning import TargetOutOfReach, curve_of
from fence_core.plan.study import Study
from fence_core.solver.result import Generation
from fence_core.text import formats
from fence_core.wording import plans as wording
from pages.parts.plan.convergence import show_convergence
from pages.parts.plan.exact import collect_exact, exact_job, show_exact_check
from pages.parts.plan.site import select_site, selected_site, show_site
from pages.state.memory import Replay
from pages.state.searching import COMPILING, Status, follow_search, start_search
from pages.state.workspace import Workspace
from pages.widgets.controls import bound
from pages.widgets.map_view import show_map
from pages.widgets.shell import link_to
from pages.widgets.text import Card, cards, note, problem

_REPLAY_FRAMES = 30
_CITY_BUILDINGS = 3000
_BRISK_PAUSE, _CALM_PAUSE = 0.5, 2.0
_BRISK_SECONDS = 3.0
_EXPLAINED = {
    "service_level": "The share of would-be riders who still ride, given their walk to a fence.",
    "fences": "Parking zones in the plan.",
    "riders_served": "In one slot; for the week, in an average slot.",
    "cost": "Fixed, size and running costs.",
    "profit": "Income from the riders served, less the cost.",
}


def show_live(workspace: Workspace, study: Study, status: Status) -> None:
    """Redraws by itself only while something is moving."""
    moving, pause = _moving(workspace, status), _pause(workspace, study, status)

    @st.fragment(run_every=pause)
    def live() -> None:
        now = follow_search(workspace, study)
        same_pace = _moving(workspace, now) == moving and _pause(workspace, study, now) == pause
        if not same_pace or now.plan is not status.plan:
            st.rerun()
        _draw(workspace, study, collect_exact(workspace, now))

    live()


def _moving(workspace: Workspace, status: Status) -> tuple[bool, bool, bool]:
    exact, replay = exact_job(workspace), _replay(workspace, status)
    return status.running, bool(exact and exact.running), bool(replay and replay.playing)


def _pause(workspace: Workspace, study: Study, status: Status) -> float | None:
    """Long searches change little, and drawing them often would hold up other browsers."""
    if not any(_moving(workspace, status)):
        return None
    if len(study.building_names) > _CITY_BUILDINGS:
        return _CALM_PAUSE
    ages = [job.seconds for job in (status.job, exact_job(workspace)) if job and job.running]
    brisk = _replay(workspace, status) or min(ages, default=0) < _BRISK_SECONDS
    return _BRISK_PAUSE if brisk else _CALM_PAUSE


def _replay(workspace: Workspace, status: Status) -> Replay | None:
    replay = workspace.plan_page.replay
    return replay if replay and replay.generations is status.generations else None


def _draw(workspace: Workspace, study: Study, status: Status) -> None:
    replay = _replay(workspace, status)
    plan, search = status.plan, status.plan.search if status.plan else None
    if replay or (status.running and status.generations):
        so_far = status.generations[: replay.at + 1] if replay else status.generations
        plan, search = _plan_so_far(workspace, study, so_far), _search_so_far(so_far)
    settled = plan is not None and plan is status.plan
    site = selected_site(workspace, study) if settled else None

    map_column, side = st.columns([71, 29])
    with map_column, st.container(key="tall_map"):
        show_map(
            study.campus,
            _overlay(workspace, study, status, plan, site),
            key="plan_map",
            on_click=lambda click: select_site(workspace, click.site),
        )
    with side, st.container(gap="xsmall"):
        if plan is None:
            _without_plan(workspace, status)
        else:
            _headline(workspace, plan, search, settled)
        if plan is not None and site is not None:
            show_site(workspace, plan, site)
        elif plan is not None:
            show_convergence(workspace, search)
        if replay:
            _replay_controls(workspace, replay)
        else:
            _buttons(workspace, study, status)
        if plan is not None and site is None and not replay:
            show_exact_check(workspace, status.plan)


def _plan_so_far(workspace: Workspace, study: Study, generations: list[Generation]) -> Plan:
    """Most generations keep the layout, which is then not scored and traced again."""
    layout = np.zeros(len(study.site_ids), dtype=bool)
    layout[generations[-1].layout] = True
    inputs = study, workspace.settings, layout.tobytes()
    return workspace.plan_page.so_far.get(inputs, lambda: Plan(study, workspace.settings, layout))


def _search_so_far(generations: list[Generation]) -> Search:
    latest = generations[-1]
    return Search("hgaa", latest.number, None, latest.bound, False, curve_of(generations))


def _overlay(
    workspace: Workspace, study: Study, status: Status, plan: Plan | None, site: int | None
) -> Overlay:
    if isinstance(status.error, TargetOutOfReach):
        return _at_fault(study, status.error)
    # While a search warms up, the last plan stays, so that the map does not blink.
    shown = workspace.plan_page.shown
    if plan is None and status.running and shown and shown.study is study:
        plan = shown
    if plan is None:
        return Overlay(caption=wording.data_caption(study.campus))
    workspace.plan_page.shown = plan
    settled = plan is status.plan and len(study.building_names) <= _CITY_BUILDINGS
    draw = partial(plan_overlay, plan, to_scale=settled)
    overlay = workspace.plan_page.overlay.get((plan, settled), draw)
    if site is None:
        return overlay
    lon, lat = study.site_places[site]
    ring = Dot(lon, lat, palette.INK, radius=19, hollow=True)
    return replace(overlay, dots=[ring, *overlay.dots], shown={"candidates": True})


def _at_fault(study: Study, refusal: TargetOutOfReach) -> Overlay:
    colours = np.full(len(refusal.lost), palette.QUIET_BUILDING)
    colours[refusal.at_fault] = palette.ALERT
    rings = [
        Dot(lon, lat, palette.ALERT, radius=16, hollow=True)
        for lon, lat in study.building_places[refusal.at_fault[:10]]
        if np.isfinite(lon)
    ]
    return Overlay(
        colours=colours.tolist(),
        notes=[f"{formats.count(lost, 'rider')} lost at best" for lost in refusal.lost],
        dots=rings,
        legend=[
            Key("Loses riders even with every site open", palette.ALERT),
            Key("Loses the most", palette.ALERT, "ring"),
        ],
        caption=wording.data_caption(study.campus),
    )


def _without_plan(workspace: Workspace, status: Status) -> None:
    refusal = status.error
    if refusal is None:
        step = status.job.step if status.job else ""
        st.info(f"{COMPILING}." if step == COMPILING else "Looking for a first plan…")
    elif isinstance(refusal, Cancelled):
        st.info("The search was stopped before it had a plan. Run it again when you are ready.")
    else:
        problem(str(refusal))
    if isinstance(refusal, TargetOutOfReach):
        reachable = int(100 * refusal.best_level)
        st.button(
            f"Lower the target to {reachable}%",
            type="primary",
            width="stretch",
            on_click=lambda: workspace.set(t0=reachable / 100),
        )
        link_to("data", "Add candidate sites on the Data page")


def _headline(workspace: Workspace, plan: Plan, search: Search | None, settled: bool) -> None:
    figures, currency, target = plan.figures, workspace.project.currency, plan.settings.t0
    values = wording.describe_figures(figures, currency)
    before = workspace.plan_page.before_edits if settled else None
    notes = figure_changes(before, figures, currency) if before else {}
    missed = figures.service_level < target - 1e-9
    against = f"{'below' if missed else 'meets'} {100 * target:g}% target"
    worst = ", worst slot" if len(plan.slot_names) > 1 else ""
    level = Card(
        f"Service level{worst}",
        values["service_level"],
        ", ".join(filter(None, [notes.get("service_level"), against])),
        _EXPLAINED["service_level"],
        wide=True,
        missed=missed,
    )
    others = ("fences", "riders_served", "cost", "profit")
    cards(
        [
            level,
            *(
                Card(wording.FIGURE_LABELS[n], values[n], notes.get(n, ""), _EXPLAINED[n])
                for n in others
            ),
        ]
    )
    sentence = wording.proof_sentence(figures, search, currency)
    if not settled and search:
        state = sentence if search.bound is not None else "Searching…"
        sentence = f"Generation {search.generations:,}. {state}"
    note(sentence)


def _buttons(workspace: Workspace, study: Study, status: Status) -> None:
    edited = workspace.plan_page.before_edits is not None and status.plan is not None

    def run_again() -> None:
        # A fresh start with the same seed would only retrace the last search.
        if not edited and status.plan is not None:
            options = workspace.settings.search
            workspace.set(search=replace(options, seed=options.seed + 1))
        select_site(workspace, "")
        start_search(workspace, study, warm=edited)

    def stop() -> None:
        if status.job:
            status.job.stop()
            status.job.wait(_BRISK_PAUSE)

    def replay() -> None:
        workspace.plan_page.replay = Replay(status.generations)

    with st.container(horizontal=True, gap="xsmall", key="search_buttons"):
        if edited:
            explained = "Search again, keeping your pins and bans."
            st.button(
                "Optimise the rest",
                on_click=run_again,
                type="primary",
                width="stretch",
                help=explained,
            )
            return
        st.button("Stop", on_click=stop, disabled=not status.running, width="stretch")
        st.button("Run again", on_click=run_again, disabled=status.running, width="stretch")
        replayable = status.plan is not None and bool(status.generations)
        st.button("Replay", on_click=replay, disabled=not replayable, width="stretch")


def _replay_controls(workspace: Workspace, replay: Replay) -> None:
    last = len(replay.generations) - 1

    def scrub(generation: int) -> None:
        replay.at, replay.playing = generation, False

    if last:
        bound(st.slider, "Generation", "replay", replay.at, scrub, min_value=0, max_value=last)
    st.button(
        "End replay", on_click=setattr, args=(workspace.plan_page, "replay", None), width="stretch"
    )
    if replay.playing:
        replay.playing = replay.at < last
        replay.at = _next_frame(replay)


def _next_frame(replay: Replay) -> int:
    """The next generation that improves, or a stride on when none does for a while."""
    last = len(replay.generations) - 1
    farthest = min(last, replay.at + 1 + last // _REPLAY_FRAMES)
    now = replay.generations[replay.at].objective
    ahead = range(replay.at + 1, farthest)
    return next((n for n in ahead if replay.generations[n].objective != now), farthest)
