import csv

import psutil
from playwright.sync_api import expect

import frontlab
from tests.browser.driving import gesture, plotted, serving, watched_page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, label, text):
    page.get_by_role("combobox", name=label, exact=True).fill(text)
    expect(page.get_by_role("listbox").get_by_role("option").first).to_be_visible()
    page.keyboard.press("Enter")


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def model(page, name, path):
    return page.evaluate(f"named('{name}').{path}")


def wait_for_model(page, name, condition):
    page.wait_for_function(f"named('{name}')?.{condition}")


def click_point(page, figure, source, columns):
    place = [plotted(page, source, column)[0] for column in columns]
    gesture(page, figure, place)


def test_set_up_step_run_continue_inspect_and_reload(page):
    page.goto("?problem=mop3&c_p=2&max_evals=300")
    see(page, "c_p must be a number ≥ 0 and ≤ 1, not '2'")
    expect(page.get_by_label("Budget (evaluations)")).to_have_value("300")
    type_in(page, "Purity coefficient c_p", "0.5")
    expected = frontlab.solve("mop3", "moif-front", c_p=0.5, max_evals=600)

    button(page, "Step").click()
    see(page, "Paused. Step 0:")
    button(page, "Step").click()
    see(page, expected.method.explain(expected.step(1)))
    expect(page.get_by_label("Timeline")).to_be_in_viewport()

    page.mouse.move(600, 400)
    page.mouse.wheel(0, -300)
    wait_for_model(page, "objective space", "x_range.have_updated_interactively")
    zoomed = model(page, "objective space", "x_range.end")
    page.get_by_label("Pace").select_option("Flat out")
    button(page, "Run").click()
    see(page, "The budget of 300 evaluations is spent.")
    button(page, "Continue").click()
    see(page, expected.headline)
    wait_for_model(page, "list", f"length == {len(expected.list)}")
    assert model(page, "objective space", "x_range.end") == zoomed
    with page.expect_download() as download:
        button(page, "CSV").click()
    assert len(list(csv.DictReader(download.value.path().read_text().splitlines()))) == len(
        expected.front
    )

    assert "problem=mop3&solver=moif-front&c_p=0.5&max_evals=600&seed=0&run=" in page.url
    page.reload()
    see(page, expected.headline)
    wait_for_model(page, "contours", "length > 0")
    assert plotted(page, "list", "f0") == expected.list.f[:, 0].tolist()
    click_point(page, "objective space", "list", ["f0", "f1"])
    expect(page.get_by_role("region", name="Chosen point")).to_contain_text("x2")
    wait_for_model(page, "line", "data.id[0] == 0")
    button(page, "Close").click()

    page.get_by_role("tab", name="Step inspector").click()
    page.get_by_label("Timeline").fill("0")
    see(page, "Step 0:")
    page.keyboard.press("ArrowRight")
    see(page, "Step 1:")
    expect(page.locator("[aria-current=step]")).to_contain_text("Evaluate the stencil")
    click_point(page, "step in decision space", "step rejected", "uv")
    see(page, "is rejected: point")
    wait_for_model(page, "step dominates it", "length > 0")
    gesture(page, "step in decision space", (-1.3, 1.3))
    page.wait_for_url("**start=-1.*")
    button(page, "Next line search").click()
    expect(page.locator("[aria-current=step]")).to_contain_text("search along v")
    page.keyboard.press("Space")
    expect(button(page, "Hold")).to_be_visible()


def test_more_objectives_stopping_and_a_dead_worker(page, server):
    page.goto("?problem=dtlz2&solver=dms&theme=dark")
    page.get_by_label("Pace").select_option("3 steps a second")
    button(page, "Run").click()
    wait_for_model(page, "list", "length > 0")
    home = model(page, "camera", "tags")
    gesture(page, "objective space", (0, 0), (0.4, 0))
    turned = model(page, "camera", "tags")
    wait_for_model(page, "past", f"length > {model(page, 'past', 'length')}")
    assert home != turned == model(page, "camera", "tags")
    button(page, "Pause").click()
    see(page, "Paused. Step")
    button(page, "Stop").click()
    see(page, "Stopped on request.")

    button(page, "Continue").click()
    see(page, "Running, with a budget")
    for worker in psutil.Process(server.process.pid).children():
        if "frontlab.ui.hosting.worker" in worker.cmdline():
            worker.kill()
    expect(page.get_by_role("alert").filter(has_text="is kept")).to_be_visible()
    assert plotted(page, "list", "id")
    expect(button(page, "Continue")).to_be_enabled()

    choose(page, "Problem", "water")
    see(page, "5 objectives · 7 constraints")
    page.get_by_role("combobox", name="Solver").fill("bimads")
    expect(page.get_by_role("listbox")).to_contain_text("at most 2 objectives, not 5")
    type_in(page, "Budget (evaluations)", "200")
    page.get_by_label("Pace").select_option("Flat out")
    button(page, "Run").click()
    see(page, "The budget of 200 evaluations is spent.")
    wait_for_model(page, "list", "length > 20")
    gesture(page, "objective space", (0, 0), (0, 0.5))
    wait_for_model(page, "list", "selected.indices.length > 0")
    true_values = plotted(page, "infeasible", "f0")
    page.get_by_label("Values shown").select_option("Penalised values")
    wait_for_model(page, "infeasible", f"data.f0[0] > {true_values[0]}")

    page.get_by_role("link", name="dms on dtlz2").first.click()
    see(page, "What it had evaluated is kept.")
    page.go_back()
    see(page, "The budget of 200 evaluations is spent.")


def test_pages_open_in_a_tab_that_loaded_before_they_were_imported(browser, tmp_path):
    with serving(tmp_path) as server, watched_page(browser, server) as page:
        page.goto("?problem=bk1&max_evals=20")
        page.get_by_label("Pace").select_option("Flat out")
        button(page, "Run").click()
        page.get_by_role("link", name="Decide →").click()
        button(page, "Add to shortlist").click()
        see(page, "Shortlist (1)")
        page.get_by_role("tab", name="Solve").click()
        see(page, "The budget of 20 evaluations is spent.")
        page.get_by_role("link", name="Edit a copy").click()
        expect(button(page, "Upload")).to_be_visible()


def test_saved_runs_do_not_cover_a_long_form(page):
    page.goto("?solver=nsga2&max_evals=100")
    button(page, "Run").click()
    see(page, "Saved runs")
    page.get_by_text("More options").click()
    expect(page.get_by_label("Crossover probability")).to_be_visible()
    budget, runs = page.get_by_label("Budget (evaluations)"), page.get_by_text("Saved runs")
    assert budget.bounding_box()["y"] < runs.bounding_box()["y"]
