"""The library against values computed by outside implementations."""

import json

import numpy as np
import pytest

from frontlab import get_problem, problem_names
from frontlab.problem import collection

# For each family: x, and the first of the minimised objectives and the constraints there.
SAMPLE = {
    "zdt3@5": (
        "0.433333 0.044251 0.347957 0.919933 0.673376",
        "0.433333 3.5529141",
    ),
    "zdt4@5": (
        "0.166201 -2.069903 3.884457 2.21978 0.83396",
        "0.166201 69.171631",
    ),
    "zdt6@5": (
        "0.229738 0.838899 0.778208 0.512677 0.082188",
        "0.74529138 8.6976839",
    ),
    "dtlz1@5": (
        "0.752261 0.69089 0.671011 0.86504 0.25003",
        "131.71904 58.932207 62.786386",
    ),
    "dtlz6@5": (
        "0.010838 0.091447 0.051957 0.248587 0.028155",
        "3.1266267 1.0965307 0.056412591",
    ),
    "dtlz7@5": (
        "0.116259 0.215521 0.078084 0.539494 0.48609",
        "0.116259 0.215521 15.304772",
    ),
    "wfg1": (
        "1.899167 2.589674 2.28665 5.686579 7.575379 3.672359 8.843448 5.254182",
        "2.9121622 0.96966427 0.96917686",
    ),
    "wfg2": (
        "1.196849 0.810622 4.11922 2.465816 3.439469 1.8889 7.67925 4.983634",
        "0.51766644 0.63317724 4.0035432",
    ),
    "wfg9": (
        "1.258486 0.161321 2.368531 7.269988 4.264388 5.680771 0.941337 9.869305",
        "2.0127799 1.1949301 5.1801478",
    ),
    "i5": (
        "0.894001 0.928121 0.791905 0.160203 0.581758 0.287504 0.606082 0.021769",
        "0.40459178 1.3857746 0.59705709",
    ),
    "mop3": (
        "0.117595 1.220543",
        "10.102865 14.65021",
    ),
    "deb53": (
        "0.241058 0.541913",
        "0.9502072 2.8968154",
    ),
    "oka1": (
        "2.999343 3.279824",
        "2.0482619 3.7242147",
    ),
    "uf2@10": (
        "0.795447 0.442438 0.091648 -0.340399 -0.931123 "
        "0.782791 0.629326 0.269854 -0.269707 0.57874",
        "1.6329566 1.2952819",
    ),
    "uf6@10": (
        "0.863599 -0.681657 0.094039 -0.11706 0.538271 "
        "0.925056 0.095489 0.057707 -0.225759 0.18973",
        "8.9521876 6.2979378",
    ),
    "uf9@10": (
        "0.192954 0.467551 1.832443 -1.197713 -1.396212 "
        "1.887337 -1.064951 -0.782435 -0.589738 1.482339",
        "6.3535038 3.4215652 3.5558173",
    ),
    "uf3-int-c3@10": (
        "0.272213 0.333785 0.432229 0.530116 0.289844 66 64 32 72 50",
        "2.3954592 2.1479381 0.06437696 -0.089522109 -0.22771361 -0.12123654 -0.18878142",
    ),
    "cl1-c1": (
        "1.62174 1.996126 2.480504 1.370744",
        "1802.4268 0.029690001 -7.563408 -8.6019022",
    ),
    "cl1-c2": (
        "1.203556 2.957234 2.096439 1.217737",
        "1850.9836 0.029114187 -11.515198 -5.393504",
    ),
    "mop4-c4": (
        "-3.446292 -3.037212 -2.358261",
        "-8.6247767 3.6821036 30.568705 20.94859",
    ),
    "oka2-c5": (
        "-0.773517 4.055948 4.015384",
        "-0.773517 3.5983838 -2.3147641",
    ),
    "sk2-c6": (
        "-1.494776 -5.092849 0.445319 -6.865044",
        "150.38778 0.10680989 -5.583225",
    ),
    "tnk": (
        "0.772446 1.919317",
        "0.772446 1.919317 -3.181747 1.5886876",
    ),
    "m-osy": (
        "7.63801 4.517033 3.043433 1.629414 1.782201 4.350929",
        "811.42151 112.76708 -10.155043 6.155043 -5.120977 -7.913089 -2.3686996",
    ),
    "lap1": (
        "0.445545 -0.328667",
        "1.0416753 -2.7778413 -0.69346766 -2.219757 0.061503782",
    ),
    "lap2": (
        "0.964445 -0.91595",
        "-0.867455 0.2880343 -1.7270907",
    ),
    "welded-beam": (
        "3.685773 1.859076 6.061167 3.4466",
        "43.838871 0.0028603189 -12369.284 -26019.596 0.239173 -21050972",
    ),
    "speed-reducer": (
        "3.494831 0.796509 23 8.008558 7.592446 3.705267 5.442913",
        "5214.2547 810.66875 -0.017427623 -0.0016631401 -0.36938148 -0.49091391 -21.680293",
    ),
    "pressure-vessel-volume": (
        "88 62 127.012759 99.583837",
        "240216.99 -13629834 -3.0486538 -2.6632983 -12333834",
    ),
}


@pytest.mark.parametrize("name", SAMPLE)
def test_a_sample_of_values(name):
    x, expected = (np.array(text.split(), dtype=float) for text in SAMPLE[name])
    problem = get_problem(name)
    f, g = problem.evaluate(x)
    np.testing.assert_allclose([*(f * problem.outline.signs), *g][:7], expected, rtol=1e-7)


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
    # One is another name for mop4, and the other is our own.
    assert set(problem_names()) - set(entries) == {"kursawe", "knights-valley"}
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
