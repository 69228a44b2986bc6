"""The studies that come with frontlab."""

from pathlib import Path

from frontlab.errors import unknown

_FOLDER = Path(__file__).with_name("studies")


def study_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def study_text(name: str) -> str:
    if name not in study_names():
        raise unknown("study", name, study_names())
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
