import csv

from playwright.sync_api import expect

import frontlab
from frontlab.ui.hosting import Workspace
from tests.browser.driving import on_screen, plotted

MARKUP = "<img src=x onerror=window.ran=1>"
TABLE = f"""Offers, March

name;Preis (€);range;{MARKUP}
Größe S;1.200;100;1
{MARKUP};2.000;400;2
=1+1;3.000;300;3
Far;9.000;500;4
Unknown;;900;5
"""


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def saved(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_text(encoding="utf-8-sig")


def limit(page, text):
    page.get_by_label("A limit").fill(text)
    page.get_by_label("A limit").press("Enter")


def test_from_a_spreadsheet_to_a_report(page, tmp_path):
    page.goto("?page=decide")
    file = {"name": "offers.csv", "mimeType": "text/csv", "buffer": TABLE.encode("cp1252")}
    page.locator("input[type=file]").set_input_files(file)
    press(page, "Minimise Preis")
    press(page, "Maximise range")
    expect(page.get_by_text("'1.200' (Preis (€), line 4) is ambiguous")).to_be_visible()
    page.get_by_label("Decimal mark").select_option("comma")
    expect(page.get_by_text("is ambiguous")).to_be_hidden()
    press(page, "Continue")

    expect(page.get_by_text("3 of 3 options")).to_be_visible()
    expect(page.get_by_text("1 row set aside")).to_be_visible()
    expect(page.get_by_role("heading", name=MARKUP)).to_be_visible()
    page.mouse.move(*on_screen(page, "decide scatter", 2000, 400))
    expect(page.locator(".bk-tooltip-content")).to_contain_text(MARKUP)
    press(page, "Add to shortlist")
    press(page, "Better on range")
    expect(page.get_by_text("Gained: 100 more range. Given up: 7000 € more Preis.")).to_be_visible()
    page.mouse.click(*on_screen(page, "decide scatter", 1200, 100))
    expect(page.get_by_role("heading", name="Größe S")).to_be_visible()

    page.mouse.move(*on_screen(page, "decide parallel", 0, -0.03))
    page.mouse.down()
    page.mouse.move(*on_screen(page, "decide parallel", 0, 0.5), steps=4)
    page.mouse.up()
    expect(page.get_by_text("2 of 3 options")).to_be_visible()
    limit(page, "range at least 450")
    expect(page.get_by_text("Relax “range at least 450” to allow 400.")).to_be_visible()
    press(page, "Remove range at least 450")
    page.get_by_text("Also show 1").click()
    expect(page.get_by_role("row").filter(has_text="=1+1")).to_contain_text(MARKUP)
    heading = page.get_by_role("columnheader", name="range").bounding_box()
    assert page.get_by_role("cell", name="400", exact=True).bounding_box()["x"] == heading["x"]
    assert f"'=1+1,3000,300,3,{MARKUP}" in saved(page, "Save these options as CSV")

    press(page, "Shortlist (1)")
    page.get_by_label("Note on").fill("Good </script> value")
    page.get_by_label("Note on").press("Enter")
    expect(page.get_by_label("Note on")).to_have_attribute("title", "Good </script> value")
    assert page.evaluate("window.ran") is None

    page.reload()
    expect(page.get_by_text("2 of 3 options")).to_be_visible()
    (report := tmp_path / "report.html").write_text(saved(page, "Decision report"), "utf-8")
    page.goto(report.as_uri())
    expect(page.get_by_role("heading", name="Decision: Größe S")).to_be_visible()
    expect(page.get_by_role("cell", name="Good </script> value")).to_be_visible()
    expect(page.get_by_role("cell", name="Preis (€) is missing")).to_be_visible()
    expect(page.get_by_role("columnheader", name=MARKUP)).to_be_visible()
    expect(page.locator(".bk-Figure")).to_have_count(2)
    assert page.evaluate("window.ran") is None


def test_weights_move_the_pick_and_refining_adds_options(page, server):
    workspace = Workspace(server.workspace)
    run_id = workspace.new_run_id()
    frontlab.solve("zdt1@3", "moif-front", max_evals=150).save(workspace.run_path(run_id))
    page.goto(f"?page=decide&runs={run_id}")

    page.get_by_label("Way to choose").select_option("weights")
    page.get_by_label("Importance of f2").press("Home")
    expect(page.get_by_role("button", name="Better on f1")).to_be_disabled()
    before = plotted(page, "decide inside", "x")
    assert plotted(page, "decide selected", "x") == [min(before)]

    limit(page, "f1 between 0.2 and 0.6")
    expect(page.get_by_role("button", name="Remove f1")).to_be_visible()
    press(page, "Refine here")
    expect(page.get_by_text("2 runs merged")).to_be_visible()
    rows = csv.DictReader(saved(page, "Save these options as CSV").splitlines())
    after = [float(row["f1"]) for row in rows]
    assert all(0.2 <= x <= 0.6 for x in after)
    assert len(after) > sum(0.2 <= x <= 0.6 for x in before)
