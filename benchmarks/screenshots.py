"""Take the manual's pictures from the real app.

    python -m benchmarks.screenshots [solve] [compare] [decide] [learn]

It needs the development install and Chromium, and writes to docs/images/.
"""

import sys
import tempfile
from pathlib import Path

from tests.browser.driving import chromium, serving, watched_page

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_to_step(page, step):
    page.get_by_label("Timeline").fill(str(step))
    page.get_by_text(f"Step {step}:").wait_for()


def save(page, name):
    page.mouse.move(0, 0)
    page.wait_for_timeout(3000)  # for the contours, the hypervolume and the buttons' ripples
    page.screenshot(path=IMAGES / name)
    print(f"docs/images/{name}")


def solve(page):
    page.goto("?max_evals=400")
    click(page, "Run")
    page.get_by_text("is spent").wait_for()
    save(page, "solve.png")

    page.get_by_role("tab", name="Step inspector").click()
    go_to_step(page, 30)
    click(page, "Next line search")
    page.get_by_text("Step 30:").wait_for(state="hidden")
    page.get_by_role("button", name="rejected").first.click()
    save(page, "inspector.png")


def compare(page):
    race = "problem=zdt3@10&race=dms,dfmo,nsga2,auto&max_evals=1500&seeds=5"
    page.goto(f"?page=compare&{race}")
    click(page, "Start the race")
    page.get_by_text("Compare after").wait_for(timeout=300_000)
    page.get_by_role("table", name="Metrics").and_(page.locator("[aria-busy=false]")).wait_for()
    save(page, "compare.png")


def learn(page):
    page.goto("?page=learn&lesson=descent")
    page.locator(".formula svg").wait_for()
    page.locator(".remark").wait_for()
    save(page, "learn.png")


def decide(page):
    page.goto("?page=decide&example=bikes")
    click(page, "Add to shortlist")
    page.get_by_label("A limit").fill("price at most 3000")
    click(page, "Add")
    page.get_by_role("button", name="Remove price").wait_for()
    save(page, "decide.png")


PAGES = {"solve": solve, "compare": compare, "decide": decide, "learn": learn}


def main():
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder) as server,
        chromium() as browser,
        watched_page(browser, server) as page,
    ):
        for name in sys.argv[1:] or PAGES:
            PAGES[name](page)


if __name__ == "__main__":
    main()
