import re

from playwright.sync_api import expect


def sites(planner):
    return {dot["site"] for dot in planner.dots() if not dot["hollow"]}


def test_a_slider_there_and_back_finds_the_same_fences(planner):
    first = sites(planner)
    slider = planner.page.get_by_role("slider", name="Easy walk")
    for key, metres in (("ArrowLeft", 80), ("ArrowRight", 85)):
        before = sites(planner)
        slider.press(key)
        expect(planner.page.get_by_text(f"Half of riders give up at {metres} m")).to_be_visible()
        planner.wait_for_plan()
        after, tips = sites(planner), [dot["tip"] for dot in planner.dots()]
        assert after != before
        assert tips.count("Fence added") == len(after - before)
        assert tips.count("Fence removed") == len(before - after)
        expect(
            planner.page.get_by_text(re.compile(r"\d fences? (more|fewer|moved)"))
        ).to_be_visible()
    assert sites(planner) == first


def test_two_plans_side_by_side(planner):
    week = sites(planner)
    planner.page.get_by_label("Keep this plan").fill("*Week* <b>$1$</b>")
    planner.press("Save scenario")
    planner.choose("Timetable slot", "Wed 19:00")
    planner.wait_for_plan()
    evening = sites(planner)
    planner.press("Save scenario")

    planner.go("Compare")
    expect(planner.page.get_by_role("combobox").first).to_have_value("*Week* <b>$1$</b>")
    assert week != evening
    assert planner.figures() == {
        "Fences kept": str(len(week & evening)),
        "Fences added": str(len(evening - week)),
        "Fences removed": str(len(week - evening)),
    }
    assert len(planner.dots()) == len(week | evening)


def test_a_point_on_the_trade_off_curve_becomes_the_plan(planner):
    before = int(planner.figures()["Fences"])
    planner.go("Compare")
    planner.tab("Cost against service")
    cheapest = planner.page.locator(".scatterlayer .trace").first.locator(".point").first
    cheapest.click(force=True)
    expect(planner.page.locator("[data-figure=Fences] .value")).not_to_have_text(str(before))
    adopted = planner.figures()["Fences"]
    planner.go("Plan")
    assert int(adopted) == len(sites(planner)) < before


def test_one_layout_for_the_week_meets_the_target_in_every_slot(planner):
    planner.choose("Timetable slot", "Wed 19:00")
    planner.wait_for_plan()
    planner.go("Week")
    met = planner.page.locator("[data-figure^='Slots that meet'] .value")
    expect(met).to_have_text(re.compile(r"\d+ of \d+"))
    slots = met.inner_text().split()[-1]
    assert met.inner_text() != f"{slots} of {slots}"
    planner.press("Plan one layout for the whole week")
    expect(met).to_have_text(f"{slots} of {slots}")
    planner.tab("Through the day")
    at_worst = planner.dots()
    assert all("with room for" in dot["tip"] for dot in at_worst)
    assert planner.figures()["Bikes put out"] == "1,200"
    planner.button("Play the day").click()
    expect(planner.page.locator("[data-figure='Put out by morning']")).to_be_visible()
    planner.press("Pause")
    assert planner.dots() != at_worst


def test_a_survey_replaces_the_assumed_willingness(planner):
    planner.go("Demand")
    planner.type("Fleet", "")  # or riders would be scaled to it
    planner.tab("Who would ride")
    planner.unfold("Work it out from survey replies")
    still_opening = "all => all.filter(section => section.getAnimations().length).length"
    assert planner.page.locator("details").evaluate_all(still_opening) == 0
    replies = "ride from minutes\n" + "0\n" * 100
    upload = {"name": "replies.csv", "mimeType": "text/csv", "buffer": replies.encode()}
    planner.page.locator("input[type=file]").set_input_files(upload)
    planner.press("Use this survey")
    expect(planner.page.get_by_text("100 people. Margin of error: ±9.8 points")).to_be_visible()
    assert planner.figures()["Would-be riders"] == planner.figures()["On the move"]
