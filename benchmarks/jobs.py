"""How much faster is `frontlab bench` with two jobs than with one? Needs two idle cores.

The whole command is timed: starting the workers, solving, measuring and writing the report.

    python benchmarks/jobs.py [K]       (every K-th problem)
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

STUDY = """
collections = ["uf-sizes"]
solvers = ["moif-front", "dms"]
"""
EVERY = sys.argv[1] if len(sys.argv) > 1 else "2"


def seconds(jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(STUDY)
        command = [sys.executable, "-m", "frontlab", "bench", "study.toml"]
        command += ["--every", EVERY, "--jobs", str(jobs)]
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - began


if __name__ == "__main__":
    one, two = seconds(1), seconds(2)
    print(f"one job {one:.1f} s, two jobs {two:.1f} s: {one / two:.2f} times as fast")
