import csv
import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import frontlab
from frontlab import metrics
from frontlab.ui.hosting import Workspace
from tests.browser.driving import on_screen, plotted

# No other test uses this size, so the shared workspace has no other runs of it.
PROBLEM = "zdt2@4"
MARKUP = "<i>$$x$$ @f0</i>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def wait_for_model(page, name, condition="true"):
    page.wait_for_function(
        f"name => [...Bokeh.documents[0].all_models].some(m => m.name == name && {condition})",
        arg=name,
    )


def exported_hypervolumes(page):
    expect(page.get_by_role("table", name="Metrics")).to_have_attribute("aria-busy", "false")
    with page.expect_download() as download:
        press(page, "CSV")
    lines = Path(download.value.path()).read_text(encoding="utf-8").splitlines()
    return [float(row["Hypervolume"]) for row in csv.DictReader(lines)]


def test_race_dashboard_seeds_and_sweep(page, server):
    page.goto(f"?page=compare&problem={PROBLEM}&race=dms:start=random,moif-front&max_evals=300")
    press(page, "Start the race")
    table = page.get_by_role("table", name="Metrics")
    wait_for_model(page, "front", "m.length > 0")
    expect(page.get_by_text("Compare after")).to_be_visible()

    # The slider's numbers are those of runs that were given only that budget.
    page.get_by_label("Evaluations to compare at", exact=True).fill("80")
    page.keyboard.press("Enter")
    expect(page.get_by_text("each front after 80 evaluations")).to_be_visible()
    fronts = [
        frontlab.solve(PROBLEM, "dms", start="random", max_evals=80).front.f,
        frontlab.solve(PROBLEM, "moif-front", max_evals=80).front.f,
    ]
    expected = metrics.compare(fronts).values["hypervolume"]
    assert exported_hypervolumes(page) == pytest.approx(expected)
    assert len(plotted(page, "dominated", "f0")) == metrics.dominated(np.vstack(fronts), []).sum()
    wait_for_model(page, "curves", "m.data.last_x.join() == '80,80'")

    # Another tool's front joins, and its name stays text wherever it is shown.
    file = {"name": "theirs.csv", "mimeType": "text/csv", "buffer": b"f2,f1\n-1,0.5\n"}
    page.locator("input[type=file]").set_input_files(file)
    press(page, "Continue")
    press(page, "More about theirs")
    page.get_by_label("Rename theirs").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(table.get_by_role("rowheader").last).to_have_text(MARKUP)
    page.mouse.move(*on_screen(page, "fronts", 0.5, -1))
    expect(page.locator(".bk-tooltip-content")).to_contain_text(MARKUP)
    press(page, "Delete")
    expect(table.get_by_role("rowheader")).to_have_count(2)
    press(page, "Undo")
    expect(table.get_by_role("rowheader")).to_have_count(3)

    press(page, "Seeds")
    page.get_by_label("Seeds of each configuration").fill("3")
    press(page, "Run the missing seeds")
    expect(page.get_by_role("table", name="Rank tests")).to_contain_text("moif-front")
    expect(page.get_by_text("Every seed of moif-front gave the same front")).to_be_visible()
    for figure in ("box plots", "attainment", "difference"):
        wait_for_model(page, figure)

    # The race has already made one of the sweep's runs.
    press(page, "Sweep")
    for label, text in (("Budget", "300"), ("Values of c_p", "0, 1")):
        page.get_by_label(label, exact=True).locator("visible=true").fill(text)
        page.keyboard.press("Enter")
    press(page, "Start the missing 1 run")
    expect(page.get_by_role("button", name="Front for c_p = 0")).to_be_enabled()
    wait_for_model(page, "sweep")
    page.get_by_label("Second option").select_option("scaling")
    wait_for_model(page, "heat map")
    expect(page).to_have_url(re.compile("sweep=c_p&values=0,1&sweep2=scaling"))
    assert sum(run.problem == PROBLEM for run in Workspace(server.workspace).runs()) == 7

    press(page, "Benchmarks")
    expect(page.get_by_role("button", name="Run study")).to_be_visible()
