"""Fronts from other tools, kept in one document of the workspace."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from frontlab.errors import FrontlabError
from frontlab.metrics import clean
from frontlab.problem.outline import Objective
from frontlab.study.fronts import NamedFront
from frontlab.ui.hosting import Workspace

DOCUMENT, FORMAT = "imported-fronts", 1
MAX_NAME = 120


def load(workspace: Workspace) -> dict[str, NamedFront]:
    """By id. A front's `problem` is the one that it was filed under."""
    try:
        return {key: _parsed(stored) for key, stored in _stored(workspace).items()}
    except (KeyError, TypeError, ValueError, AttributeError):
        raise FrontlabError(f"The workspace's file {DOCUMENT}.json is damaged.") from None


def add(workspace: Workspace, front: NamedFront) -> str:
    """Keep the rows that count, and give the front's id."""
    kept = clean(front.f, maximize=front.maximize)
    notes = front.notes
    if dropped := len(front.f) - len(kept):
        notes += (f"Left out as dominated or repeated: {dropped:,} of its {len(front.f):,} rows.",)
    key = workspace.new_run_id()
    put(workspace, key, replace(front, f=kept, notes=notes))
    return key


def put(workspace: Workspace, key: str, front: NamedFront | None) -> None:
    """Store a front under this id, or with None remove it."""
    fronts = _stored(workspace)
    if front is None:
        fronts.pop(key, None)
    else:
        fronts[key] = {
            "name": " ".join(front.name.split())[:MAX_NAME] or "Imported front",
            "problem": front.problem,
            "objectives": [asdict(objective) for objective in front.objectives],
            "notes": front.notes,
            "f": front.f.tolist(),
        }
    workspace.save_document(DOCUMENT, {"format": FORMAT, "fronts": fronts})


def _stored(workspace: Workspace) -> dict[str, Any]:
    document = workspace.document(DOCUMENT)
    if document.get("format", FORMAT) != FORMAT:
        raise FrontlabError(
            "The imported fronts of this workspace come from a newer frontlab. "
            "Upgrade frontlab to use them."
        )
    return dict(document.get("fronts", {}))


def _parsed(stored: dict[str, Any]) -> NamedFront:
    objectives = tuple(Objective(**objective) for objective in stored["objectives"])
    f = np.array(stored["f"], dtype=float).reshape(-1, len(objectives))
    notes = tuple(map(str, stored["notes"]))
    return NamedFront(str(stored["name"]), f, objectives, str(stored["problem"]), notes=notes)
