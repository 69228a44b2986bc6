"""How long the Compare page takes to draw ten runs of 20,000 evaluations, and to answer meanwhile.

python benchmarks/dashboard.py [PROBLEM]       (needs the dev extra and Chromium)
"""

import statistics
import sys
import tempfile
from pathlib import Path

import psutil

import frontlab
from frontlab.ui.hosting import Workspace

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.browser import driving

SOLVERS, SEEDS, BUDGET = ("auto", "moif-front", "dms", "dfmo", "nsga2"), (0, 1), 20_000

# Clicks, and resolves once fronts, numbers and curves are painted. Meanwhile it keeps folding and
# unfolding a run's menu, which only the server can do, and times each answer.
TIME_THE_DASHBOARD = """async (start, curves) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
  const models = (name) => [...Bokeh.documents[0].all_models].filter((m) => m.name == name)
  const views = () => [...Bokeh.index.all_views()]
  const find = (selector) =>
    views().map((view) => view.shadow_el?.querySelector(selector)).find(Boolean)
  const before = models("curves")[0]?.data
  const drawn = () => models("curves").some((m) => m.length == curves && m.data !== before)
    && find('table.metrics[aria-busy="false"]')
    && views().filter((view) => view.model.type == "Figure" && view.is_idle).length >= 2
  const answers = [], began = performance.now()
  let menu, state, asked, next = 0
  start.click()
  while (!drawn()) {
    menu ??= find("button.more")
    if (menu && menu.ariaExpanded != state) {
      if (asked) answers.push(performance.now() - asked)
      state = menu.ariaExpanded
      asked = null
    }
    if (menu && !asked && performance.now() > next) {
      asked = performance.now()
      next = asked + 200
      menu.click()
    }
    await new Promise((done) => setTimeout(done, 25))
  }
  await frame()
  return [(performance.now() - began) / 1000, answers]
}"""


def fill(workspace: Workspace, problem: str) -> None:
    points = 0
    for solver in SOLVERS:
        # A smallest step that they cannot reach makes the direct searches use the whole budget.
        options = {"h_min": 1e-12, "start": "random"} if solver in ("moif-front", "dms") else {}
        for seed in SEEDS:
            run = frontlab.solve(problem, solver, max_evals=BUDGET, seed=seed, **options)
            run.save(workspace.run_path(workspace.new_run_id()))
            assert run.evaluations == BUDGET, f"{solver} ended early: {run.stop_reason}"
            points += len(run.front)
    print(f"{problem}: 10 runs of {BUDGET:,} evaluations, with {points:,} front points in all")


def timed(page, server, start) -> tuple[float, float, float, list[float]]:
    """Wall time, the CPU times of the server and of the page's thread, and the clicks' answers."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    seconds, answers = start.evaluate(TIME_THE_DASHBOARD, len(SOLVERS))
    spent = {
        each["name"]: each["value"] for each in session.send("Performance.getMetrics")["metrics"]
    }
    session.detach()
    return seconds, sum(process.cpu_times()[:2]) - before, spent["TaskDuration"], answers


def report(what: str, results: list) -> None:
    wall, server, browser = (statistics.median(each[i] for each in results) for i in range(3))
    line = f"{what}: {wall:.2f} s (CPU: server {server:.2f} s, browser {browser:.2f} s)"
    if answers := [answer for each in results for answer in each[-1]]:
        line += (
            f"; {len(answers)} clicks meanwhile were answered in "
            f"{statistics.median(answers):.0f} ms (median), {max(answers):.0f} ms at most"
        )
    print(line)


def main(problem: str = "zdt1") -> None:
    with tempfile.TemporaryDirectory() as folder:
        fill(Workspace(Path(folder, "workspace")), problem)
        with driving.serving(folder) as server, driving.chromium() as browser:
            openings, ticks = [], []
            for _ in range(4):
                with driving.watched_page(browser, server) as page:
                    page.goto("?page=decide")
                    page.get_by_role("button", name="Upload a table").wait_for()
                    page.wait_for_load_state("networkidle")
                    tab = page.get_by_role("tab", name="Compare")
                    openings.append(timed(page, server, tab))
                    # Unticking forgets the runs, so that they are read and measured anew.
                    page.get_by_role("button", name="None").click()
                    page.get_by_text("Tick runs to compare them").wait_for()
                    everything = page.get_by_role("button", name="All", exact=True)
                    ticks.append(timed(page, server, everything))
                    page.wait_for_timeout(500)
    report("Ticking the ten runs", ticks)
    report("Opening Compare with them ticked", openings[1:])
    report("The same, for a server's first time", openings[:1])


if __name__ == "__main__":
    main(*sys.argv[1:2])
