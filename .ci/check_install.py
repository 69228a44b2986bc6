"""Run by an installed frontlab, outside the checkout: is everything there, and does it serve?"""

import re
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import frontlab
from frontlab.files import bundled
from frontlab.study import study_names

assert Path(frontlab.__file__).is_relative_to(sys.prefix), "this is the checkout"
top_names = {file.parts[0] for file in files("frontlab") or ()} - {".."}
assert all(name.startswith("frontlab") for name in top_names), top_names
assert (bundled("apps") / "explorer.py").is_file()
assert len(frontlab.problem_names()) > 130 and len(study_names()) >= 5
for solver in frontlab.solver_names():
    assert len(frontlab.solve("zdt1@3", solver, max_evals=200).front), solver

command = [sys.executable, "-u", "-m", "frontlab", "serve", "--no-browser", "--port", "0"]
with subprocess.Popen([*command, "--workspace", "w"], stdout=subprocess.PIPE, text=True) as server:
    try:
        url = re.findall(r"http\S+", server.stdout.readline())[0]
        for page in ("solve", "compare", "decide", "learn", "problems"):
            # The server builds the page before it answers, so a missing file is an error here.
            answer = build_opener(ProxyHandler({})).open(f"{url}?page={page}", timeout=120).read()
            assert b"frontlab" in answer and b'"roots":{"' in answer, page
    finally:
        server.terminate()
        server.communicate(timeout=60)
print("The installed package has its library, studies and pages.")
