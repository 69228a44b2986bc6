"""Where the options come from: runs, an uploaded table or the example."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from frontlab.decide import Options, parse_table
from frontlab.decide.runs import options_of_runs
from frontlab.engine import Run
from frontlab.ui.decide.saved import Saved
from frontlab.ui.hosting import RunEntry, Workspace
from frontlab.ui.table_upload import Upload

EXAMPLE = Path(__file__).with_name("example.csv")


@dataclass
class Source:
    options: Options
    saved: Saved
    runs: dict[str, Run] = field(default_factory=dict)
    upload: Upload | None = None

    @property
    def query(self) -> dict[str, str]:
        return dict(self.saved.about["query"])


def run_label(entry: RunEntry) -> str:
    return entry.label or f"{entry.setup.solver}, seed {entry.setup.seed}"


def saved_for_runs(workspace: Workspace, ids: list[str]) -> Saved:
    return Saved.of(workspace, ",".join(ids).encode(), query={"runs": ",".join(ids)})


def from_runs(workspace: Workspace, ids: list[str]) -> Source:
    saved = saved_for_runs(workspace, ids)
    labels = [run_label(workspace.entry(run_id)) for run_id in ids]
    runs = {run_id: workspace.load(run_id) for run_id in ids}
    options = options_of_runs(list(runs.values()), labels, saved.read().get("shortlist", {}))
    if not all(run.finished for run in runs.values()):
        going = "A run is still going. Come back to this page later for its newer points."
        options = replace(options, notes=(*options.notes, going))
    saved.about["title"] = f"{options.source}: {' + '.join(labels)}"
    return Source(options, saved, runs)


def from_upload(workspace: Workspace, upload: Upload, options: Options) -> Source:
    """Keeps the file, so that a reload or a later visit finds it."""
    sheet = upload.reading.get("sheet", "")
    saved = Saved.of(workspace, sheet.encode() + upload.data, title=upload.name)
    saved.about["query"] = {"table": saved.key}
    saved.keep_table(upload.data)
    saved.update(reading=upload.reading, senses=upload.senses)
    return Source(options, saved, upload=upload)


def from_kept_table(workspace: Workspace, key: str) -> Source:
    saved = Saved(workspace, key, query={"table": key})
    content, data = saved.table(), saved.read()
    upload = Upload(
        data.get("title", key), content, data.get("reading", {}), data.get("senses", {})
    )
    return Source(upload.options(upload.table()), saved, upload=upload)


def from_example(workspace: Workspace) -> Source:
    title = "Electric bicycles (example)"
    options = parse_table(EXAMPLE.read_bytes()).options(["price", "weight"], ["range"])
    options = replace(options, source=title, origin=("An example with made-up figures.",))
    return Source(options, Saved.of(workspace, b"example", title=title, query={"example": "bikes"}))
