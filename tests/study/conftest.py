from concurrent.futures import ThreadPoolExecutor

import pytest

from frontlab.study import load_study, run_study


@pytest.fixture
def run(tmp_path):
    """Runs a study's text in this process, beside whatever files the test has written."""

    def run(text, out="out", executor=None, **keywords):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        study = load_study(tmp_path / "study.toml")
        with ThreadPoolExecutor(1) as thread:
            return run_study(study, tmp_path / out, executor or thread, **keywords)

    return run
