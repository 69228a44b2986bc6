import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontlab import FrontlabError
from frontlab.problem.formula import latex
from frontlab.problem.formula.operations import FUNCTIONS
from frontlab.problem.formula.syntax import KEYWORDS, parse, tokens
from tests.problem.helpers import (
    assert_jacobian_matches_differences,
    assert_rows_do_not_depend_on_the_batch,
    formula_problem,
    inside,
)

X = np.array([0.5, -2.0, 3.25, 4.0, -1.5])
LET = 'A = [[1, 0, 0, 0, 2], [0, 1, 0, 0, 0]]\n"twice(v)" = "2*v"\nlambda = "x1"\n"τ" = 7'

VALUES = {
    "1/2 + 2*3 - 4": 2.5,
    "-x2^2": -4,
    "2^3^2": 512,
    "2**-1": 0.5,
    "x2^3 + x2^100/2^100": -7,
    "x3^x1": math.sqrt(3.25),
    "8/2/2 - 1 - 1": 0,
    "x3 % 2 + 7 // 2 + mod(x5, 2)": 4.75,
    "x[0] + x[-1] + x[len(x) // 2]": 2.25,
    "x[::-2]": [-1.5, 3.25, 0.5],
    "x[::-1][1:]": [4, 3.25, -2, 0.5],
    "x[[4, 0]]": [-1.5, 0.5],
    "[1, x[:4], x1]": [1, 0.5, -2, 3.25, 4, 0.5],
    "sum(x) + prod(x) + mean(x)": 4.25 + 19.5 + 0.85,
    "sum(x[5:]) + prod(x[5:])": 1,
    "sum(i*x[i] for i in range(1, 5))": 10.5,
    "[sum(a*b for b in x[:2]) for a in [1, 2]]": [-1.5, -3],
    "[min(x), max(x), max(x[:2]), min(x1, x2, 0)]": [-2, 4, 0.5, -2],
    "max(x, 0) + min(x, 0)": X,
    "[cumsum(x), cumprod(x)]": [*X.cumsum(), *X.cumprod()],
    "norm(x) + dot(x, x)": np.linalg.norm(X) + X @ X,
    "[A @ x, A[1] @ x]": [-2.5, -2, -2],
    "twice(lambda) + τ": 8,
    "x1 if x1 < x2 else x3": 3.25,
    "x1 if 1 else x[99]": 0.5,
    "where(0 < x <= 3.25, x, 0)": [0.5, 0, 3.25, 0, 0],
    "(x1 > 0 and not x2 > 0) + (x1 > 0 or x2 > 0)": 2,
    "clip(x, -1, 1) + abs(x)": [1, 1, 4.25, 5, 0.5],
    "[floor(x3), ceil(x3), round(x3), sign(x2)]": [3, 4, 3, -1],
    "interp(x, [0, 1, 5], [0, 2, 0])": [1, 0, 0.875, 0.5, 0],
    "atan2(x1, x2) + atan(x1) + tanh(x1)": math.atan2(0.5, -2) + math.atan(0.5) + math.tanh(0.5),
    "ln(e) + log10(100) + log2(x4^2) + asin(x1/9)": 7 + math.asin(0.5 / 9),
    "−x₁² × π ÷ 2 + √4 · x4⁻¹ + ½": -math.pi / 8 + 1,
}


@pytest.mark.parametrize("formula", VALUES)
def test_values_derivatives_and_batches(formula):
    problem = formula_problem(formula, LET)
    np.testing.assert_allclose(problem.evaluate(X)[0][:-2], np.ravel(VALUES[formula]), atol=1e-12)
    assert_jacobian_matches_differences(problem, X + 0.0137)
    with np.errstate(all="ignore"):
        assert_rows_do_not_depend_on_the_batch(problem, inside(problem, 12))


def test_derivatives_are_exact():
    slopes = formula_problem("exp(3*x1)*sin(x2)").model.jacobian(X)[0][0]
    exact = [3 * math.exp(1.5) * math.sin(-2), math.exp(1.5) * math.cos(-2), 0, 0, 0]
    np.testing.assert_allclose(slopes, exact, rtol=1e-15)


def test_an_infinite_slope_leaves_the_others_alone():
    slopes = formula_problem("sqrt(x1) + 2*x2").model.jacobian(np.zeros(5))[0][0]
    assert slopes[0] > 1e20 and slopes[1:].tolist() == [2, 0, 0, 0]


def test_large_problems_go_in_pieces():
    problem = formula_problem("sum(x^2)", size=1500)
    points = inside(problem, 1000)
    np.testing.assert_allclose(problem.evaluate(points)[0][:, 0], (points**2).sum(axis=1))
    np.testing.assert_allclose(problem.model.jacobian(points[0])[0][0], 2 * points[0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", ["9**9**9", "1/(x1 - x1)", "sqrt(x2)", "x2^0.3", "1e999*x1"])
def test_undefined_values_are_not_finite_and_raise_nothing(formula):
    assert not np.isfinite(formula_problem(formula).evaluate(X)[0][0])


def test_results_are_the_callers_to_change():
    problem = formula_problem("1")
    problem.model.point(X)[0][:] = 9
    assert problem.model.point(X)[0].tolist() == [1, 0, 0]


REFUSED = {
    "": "empty",
    "2 x1": r"Write \* to multiply",
    "2(x1)": r"Write \* to multiply",
    "x(1)": "not a function",
    "1,5": "decimals with a point",
    "(x1 + 1": r"'\)' is missing",
    "x1 +": "a value is missing",
    "sine(x1)": "Did you mean 'sin'",
    "lamda": "Did you mean 'lambda'",
    "sin": "is a function",
    "sin(1, 2)": "takes 1 argument, not 2",
    "x6": "x has 5 entries",
    "x[5]": "numbered from 0 to 4",
    "x[0.5]": "no entry 0.5",
    "x[x1]": "cannot depend on the variables",
    "x + x[1:]": "different sizes, 4 and 5",
    "A*x1": "matrix",
    "().__class__": "Unexpected",
    "x.size": "Unexpected '.'",
    "__import__(x)": "Unknown function",
    "'a'": "Unexpected",
    "sum(zeros(1e9))": "limit of 250,000",
    "sum(range(10^12))": "limit of 250,000",
    "uniform(0, 10^5, 10^5) @ x": "limit of 250,000",
    "sum(sum(i*j for i in range(9999)) for j in range(9999))": "limit of 100,000 steps",
    "sum(sum(ones(200000)*i) for i in range(99))": "more than 5,000,000 numbers",
    "(" * 60 + "1" + ")" * 60: "nested deeper",
    "-" * 5000 + "1": "nested deeper",
    "x" + "[:]" * 5000: "nested deeper",
    "1 if 0 else " * 500 + "1": "nested deeper",
    "1+" * 100_000 + "1": "limit of 100,000",
}


@pytest.mark.parametrize("formula", REFUSED, ids=lambda formula: formula[:30])
def test_refusals_name_the_cause(formula):
    with pytest.raises(FrontlabError, match=REFUSED[formula]):
        formula_problem(formula, LET)


def test_definitions_that_multiply_are_stopped():
    calls = [f'"f{i}(v)" = "f{i + 1}(v) + f{i + 1}(v + 1)"' for i in range(40)]
    with pytest.raises(FrontlabError, match="limit of 100,000 steps"):
        formula_problem("f0(x1)", "\n".join([*calls, '"f40(v)" = "v"']))
    doublings = [f'a{i + 1} = "[a{i}, a{i}]"' for i in range(40)]
    with pytest.raises(FrontlabError, match="limit of 250,000"):
        formula_problem("sum(a40)", "\n".join(['a0 = "x"', *doublings]))
    with pytest.raises(FrontlabError, match="nested"):
        formula_problem("a0", "\n".join(f'a{i} = "a{i + 1}"' for i in range(2000)))


def test_a_long_sum_is_not_deep():
    assert formula_problem(" + ".join(["x1"] * 3000)).evaluate(X)[0][0] == 1500


WORDS = [*"()[],:+-*/^%@<>=.'²√πxA01", *FUNCTIONS, *sorted(KEYWORDS), "x1", "2.5", "1e9"]


def grow(inner):
    return st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from([*"+-*/^%@<", "//", "and"]), inner),
        st.builds(
            lambda name, arguments: f"{name}({', '.join(arguments)})",
            st.sampled_from(sorted(FUNCTIONS)),
            st.lists(inner, min_size=1, max_size=3),
        ),
        *(st.builds(form.format, inner, inner) for form in ("{}[{}]", "{}[{}:]", "[{}, {}]")),
        st.builds("[{} for x1 in {}]".format, inner, inner),
        st.builds("({} if {} else {})".format, inner, inner, inner),
    )


LEAVES = st.sampled_from([*"xA012", "x[:2]", "x[:0]", "x1", "-1", "0.5", "inf", "(0/0)", "[]"])
SOUP = st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join)


@settings(max_examples=300)
@given(st.one_of(st.recursive(LEAVES, grow, max_leaves=6), SOUP, st.text(max_size=12)))
def test_any_formula_is_refused_or_works_everywhere(formula):
    with suppress(FrontlabError), np.errstate(all="ignore"):
        problem = formula_problem(formula, LET)
        assert_rows_do_not_depend_on_the_batch(problem, inside(problem, 12))
        assert problem.model.jacobian(X)[0].shape == (problem.n_objectives, 5)
        tex = "".join(latex.pieces(parse(tokens(formula))))
        assert tex.count("{") == tex.count("}")


ARITHMETIC = st.recursive(
    st.sampled_from(["x1", "x2", "x3", "2.0", "0.3"]),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner),
        *(st.builds(form.format, inner) for form in ("({})", "-{}", "abs({})")),
    ),
    max_leaves=8,
)


@settings(max_examples=150)
@given(ARITHMETIC)
def test_arithmetic_means_what_it_does_in_python(formula):
    with suppress(ZeroDivisionError, OverflowError):
        expected = eval(formula, {"x1": 0.5, "x2": -2.0, "x3": 3.25})
        value = formula_problem(formula).evaluate(X)[0][0]
        if not math.isnan(value) or "**" not in formula:  # Python goes on in complex numbers.
            assert value == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "tex"),
    [
        ("a/(b + 1)", r"\frac{a}{b + 1}"),
        ("(a - b)^2", r"{\left(a - b\right)}^{2}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a*-b", r"a \, \left(-b\right)"),
        ("2*3", r"2 \cdot 3"),
        ("sum(x)*a", r"\left(\sum x\right) \, a"),
        ("sqrt(tau1)", r"\sqrt{{{\tau}_{1}}}"),
        ("wall_depth", r"\mathit{wall\_depth}"),
    ],
)
def test_typesetting_keeps_the_meaning(formula, tex):
    assert latex.latex(parse(tokens(formula))).replace(" ", "") == tex.replace(" ", "")
