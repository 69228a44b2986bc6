"""How quickly the Solve page loads, starts, draws and stops, measured in a real browser.

    python -m benchmarks.live

It needs the development install and Chromium, and a machine with nothing else to do.
"""

import tempfile
import time
from pathlib import Path
from statistics import median

from tests.browser.driving import chromium, watched_page
from tests.browser.test_classroom import classroom

REPEATS = 5
SCREEN = {"width": 1366, "height": 768}
LARGE_LIST = 10_000
# About one evaluation in four joins the list, so it passes 10,000 points within seconds.
LARGE_RUN = "?problem=dtlz2n2&solver=dms&h_min=1e-9&max_evals=200000"

# Clicks inside the page, and times the first painted frame in which the condition holds.
CLICK_UNTIL = """async (button, [selector, condition]) => {
    const find = (root) => root.querySelector(selector) ?? [...root.querySelectorAll("*")]
        .map((node) => node.shadowRoot && find(node.shadowRoot)).find(Boolean)
    const status = find(document).getRootNode()
    const list = named("list"), before = list.data
    const holds = new Function("text", "list", "before", `return ${condition}`)
    const frame = () => new Promise(requestAnimationFrame)
    const began = performance.now()
    button.click()
    while (!holds(status.querySelector(selector).textContent, list, before)) await frame()
    await frame()
    return (performance.now() - began) / 1000
}"""
# Counts only the paints that show a new list.
FRAMES = """async (seconds) => {
    const list = named("list"), least = list.length, painted = new Set()
    const plot = Bokeh.index.find_one(named("objective space"))
    plot.repainted.connect(() => painted.add(list.length))
    const began = performance.now()
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds))
    return [1000 * painted.size / (performance.now() - began), least, list.length]
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def timed_click(page, name, condition):
    button(page, name).click(trial=True)
    return button(page, name).evaluate(CLICK_UNTIL, [".status", condition])


def wait_until_ended(page):
    page.get_by_role("link", name="Decide →").wait_for()


def load(page, query=""):
    """Seconds until the controls work, and until both plots are drawn too."""
    began = time.perf_counter()
    page.goto(query or "?")
    button(page, "Run").wait_for()
    page.wait_for_function("Bokeh.documents[0].is_idle")
    usable = time.perf_counter() - began
    page.wait_for_function("Bokeh.documents[0].get_model_by_name('frames drawn').tags[0] > 0")
    return usable, time.perf_counter() - began


def report(what, values, unit="s"):
    print(f"{what:<58}{median(values):6.2f} {unit}  ({min(values):.2f} to {max(values):.2f})")


def measure_loading(browser, server):
    loads = []
    for _ in range(1 + REPEATS):
        # Not a watched page: passing each request through Playwright would slow it.
        with browser.new_context(viewport=SCREEN, base_url=server.url) as context:
            loads.append(load(context.new_page()))
    for visit, times in {"first visit to a server": loads[:1], "empty cache": loads[1:]}.items():
        report(f"Load until the controls work, {visit}", [usable for usable, _ in times])
        report(f"Load until the plots are drawn, {visit}", [drawn for _, drawn in times])


def measure_starting(page):
    load(page)
    starts = []
    for _ in range(1 + REPEATS):
        starts.append(timed_click(page, "Run", "list.data !== before && list.length > 0"))
        button(page, "Stop").click()
        wait_until_ended(page)
    report("Run to first points, warm worker", starts[1:])


def measure_large_run(page):
    load(page, LARGE_RUN)
    page.get_by_label("Pace").select_option("Flat out")
    button(page, "Run").click()
    page.wait_for_function(f"named('list').length >= {LARGE_LIST}")
    page.get_by_label("Pace").select_option("100 steps a second")
    rate, least, most = page.evaluate(FRAMES, 4)
    report(f"Frames a second, list of {least:,} to {most:,} points", [rate], " ")
    shown, ended = [], []
    for repeat in range(6):
        times, words = (shown, "Stopp") if repeat % 2 else (ended, "Stopped")
        times.append(timed_click(page, "Stop", f"/{words}/.test(text)"))
        wait_until_ended(page)
        if repeat < 5:
            button(page, "Continue").click()
            page.get_by_text("Running, with").wait_for()
            page.wait_for_timeout(1000)
    report("Stop until the page shows it, same run", shown)
    report("Stop until the page says that the run has ended", ended)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        classroom(Path(folder), "--max-evals", "200000") as server,
        chromium() as browser,
    ):
        measure_loading(browser, server)
        for measure in (measure_starting, measure_large_run):
            with watched_page(browser, server) as page:
                measure(page)


if __name__ == "__main__":
    main()
