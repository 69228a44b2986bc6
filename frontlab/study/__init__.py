"""Studies: problems × solver setups × seeds, run on any executor and measured together."""

from frontlab.study.model import Study, Subset
from frontlab.study.reading import load_study, parse_study
from frontlab.study.running import Outcome, Progress, run_study
from frontlab.study.shipped import study_names
from frontlab.study.workers import Workers

__all__ = [
    "Outcome",
    "Progress",
    "Study",
    "Subset",
    "Workers",
    "load_study",
    "parse_study",
    "run_study",
    "study_names",
]
