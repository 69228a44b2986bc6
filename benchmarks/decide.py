"""How long the Decide page takes to show a large table, and to answer a brush.

python benchmarks/decide.py (needs the dev extra and Chromium)
"""

import io
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from frontlab.decide import parse_table

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.browser import driving

OBJECTIVES = 5

# Resolves once the count has changed and every plot has been painted with the new rows.
TIME_THE_BRUSH = """(status) => {
  const before = status.textContent
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
  const model = (name) => Bokeh.documents[0].get_model_by_name(name)
  const drawn = model("decide inside").data
  window.brushTime = new Promise((done) => addEventListener("pointerup", async () => {
    const start = performance.now()
    while (status.textContent == before || model("decide inside").data === drawn) await frame()
    for (const name of ["decide scatter", "decide parallel"])
      await Bokeh.index.find_one(model(name)).ready
    await frame()
    done((performance.now() - start) / 1000)
  }, {once: true, capture: true}))
}"""


def table(rows: int, all_on_front: bool) -> bytes:
    f = np.random.default_rng(0).random((rows, OBJECTIVES))
    if all_on_front:
        f /= np.linalg.norm(f, axis=1, keepdims=True)
    frame = pd.DataFrame(f, columns=[f"f{i + 1}" for i in range(OBJECTIVES)])
    return frame.to_csv(index=False, float_format="%.7f").encode()


def reading(data: bytes) -> None:
    start = time.process_time()
    pd.read_csv(io.BytesIO(data))
    middle = time.process_time()
    count = parse_table(data).options().front.sum()
    own, peer = time.process_time() - middle, middle - start
    print(
        f"  read and filtered to {count:,}: {own:.2f} s of CPU, {own / peer:.0f} × pandas.read_csv"
    )


def on_screen(page, data: bytes) -> float:
    """From choosing the file to the drawn plots, with the preview accepted at once."""
    page.goto("?page=decide")
    page.get_by_text("From your runs").wait_for()
    page.wait_for_timeout(2000)  # The app's own start is not part of this figure.
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table.csv")).write_bytes(data)
        start = time.perf_counter()
        page.locator("input[type=file]").set_input_files(path)
        page.locator("button[data-action=accept]:enabled").dispatch_event("click")
        page.wait_for_function("""() => ["decide scatter", "decide parallel"].every((name) => {
            const plot = Bokeh.documents[0].get_model_by_name(name)
            return plot && Bokeh.index.find_one(plot)?.has_finished()
        })""")
        return time.perf_counter() - start


def brush(page, height: float) -> float:
    page.mouse.move(*driving.on_screen(page, "decide parallel", 0, 0.01))
    page.mouse.down()
    page.mouse.move(*driving.on_screen(page, "decide parallel", 0, height), steps=3)
    page.wait_for_timeout(600)
    page.get_by_role("status").filter(has_text="left").evaluate(TIME_THE_BRUSH)
    page.mouse.up()
    return float(page.evaluate("window.brushTime"))


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.serving(folder) as server,
        driving.chromium() as browser,
        driving.watched_page(browser, server) as page,
    ):
        on_screen(page, table(5_000, all_on_front=True))
        times = [brush(page, height) for height in (0.9, 0.3, 0.7, 0.2, 0.5, 0.8, 0.4)]
        print(f"A brush over 5,000 options: median {statistics.median(times):.2f} s, ", end="")
        print(f"slowest {max(times):.2f} s")
        for title, all_on_front in (("at random", False), ("all on the front", True)):
            data = table(100_000, all_on_front)
            print(f"100,000 rows, {title}: on screen in {on_screen(page, data):.1f} s")
            reading(data)


if __name__ == "__main__":
    main()
