"""The library against values computed by outside implementations."""

import json

import numpy as np

from frontlab import get_problem, problem_names
from frontlab.problem import collection


def published_data(name, matrices):
    base = name.partition("-")[0]
    if base == "l1zdt4":
        return {"A": np.array(matrices["block10"])[1:, 1:]}
    if base in ("dpam1", "l2zdt6", "l3zdt6"):
        return {"A": matrices["dense10"]}
    if base.startswith(("l2zdt", "l3zdt")):
        return {"A": matrices["dense30"]}
    return matrices.get(base, {})


def test_every_value_and_bound(shared):
    entries = json.loads((shared / "problems/values.json").read_text())
    matrices = json.loads((shared / "problems/matrices.json").read_text())
    assert set(problem_names()) - set(entries) == {"kursawe"}
    assert set(collection("dms-constrained")) <= set(entries)
    for name, entry in entries.items():
        problem = get_problem(name, **published_data(name, matrices))
        close = {"rtol": 1e-8, "atol": 1e-12, "err_msg": name}
        assert np.flatnonzero(problem.integer).tolist() == entry.get("integer", []), name
        if None not in entry["lower"]:
            np.testing.assert_allclose(problem.lower, entry["lower"], **close)
            np.testing.assert_allclose(problem.upper, entry["upper"], **close)
        for point in entry["points"]:
            f, g = problem.evaluate(point["x"])
            np.testing.assert_allclose(f * problem.outline.signs, point["f"], **close)
            np.testing.assert_allclose(g, point.get("g", []), **close)
