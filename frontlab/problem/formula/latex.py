"""A formula's tree as TeX. Names and numbers hold nothing that TeX could take for a command."""

import re

from frontlab.problem.formula.syntax import OMITTED, Node

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|"
    "chi|psi|omega|Gamma|Delta|Theta|Lambda|Sigma|Phi|Psi|Omega"
)
_SIGNS = {
    "<=": r"\le",
    ">=": r"\ge",
    "==": "=",
    "!=": r"\ne",
    "and": r"\text{ and }",
    "or": r"\text{ or }",
    "%": r"\bmod",
    "@": r"\cdot",
}
_FENCES = {
    "sqrt": r"\sqrt{%s}",
    "abs": r"\left|%s\right|",
    "norm": r"\left\|%s\right\|",
    "floor": r"\left\lfloor %s\right\rfloor",
    "ceil": r"\left\lceil %s\right\rceil",
}
# From the loosest to the tightest. Anything else needs no brackets.
_ORDER = ("loop", "if", "or", "and", "not", "compare", "sum", "sign", "product", "power", "")


def pieces(node: Node) -> list[str]:
    """The formula, cut where a line may break: before each sign of its outer sums."""
    if node.kind not in ("compare", "sum"):
        return [latex(node)]
    found = []
    for sign, part in zip(("", *node.value), node.parts, strict=True):
        if node.kind == "compare" and part.kind == "sum":
            first, *rest = pieces(part)
        else:
            first, rest = _term(part, node.kind, first=not sign), []
        found += [f"{{}} {_SIGNS.get(sign, sign)} {first}" if sign else first, *rest]
    return found


def name(word: str) -> str:
    if word == "inf":
        return r"\infty"
    stem = word.rstrip("0123456789")
    below = word[len(stem) :]
    if re.fullmatch(r"[^_]_[^_]+", word):
        stem, below = word[0], rf"\mathrm{{{word[2:]}}}"
    if _GREEK.fullmatch(stem):
        stem = rf"{{\{stem}}}"
    elif len(stem) > 1 or stem == "_":
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{{{stem}_{{{below}}}}}" if below else stem


def latex(node: Node) -> str:
    parts = node.parts
    match node.kind:
        case "number":
            mantissa, _, exponent = node.value.lower().partition("e")
            return rf"{mantissa} \cdot 10^{{{exponent.lstrip('+')}}}" if exponent else mantissa
        case "name":
            return name(node.value)
        case "sign":
            return node.value + _within(parts[0], "sign")
        case "not":
            return r"\text{not }" + _within(parts[0], "not")
        case "power":
            return f"{{{_base(parts[0])}}}^{{{latex(parts[1])}}}"
        case "product":
            return _product(node)
        case "call":
            return _call(node)
        case "list":
            return rf"\left[{_listed(parts)}\right]"
        case "index":
            return f"{_within(parts[0], 'power')}[{latex(parts[1])}]"
        case "slice":
            return "{:}".join("" if end is OMITTED else latex(end) for end in parts)
        case "loop":
            return rf"{latex(parts[0])} \text{{ for }} {name(node.value)} \in {latex(parts[1])}"
        case "if":
            test, then, otherwise = map(latex, parts)
            rows = rf"{then} & \text{{if }} {test} \\ {otherwise} & \text{{otherwise}}"
            return rf"\begin{{cases}} {rows} \end{{cases}}"
    signs = ["", *(_SIGNS.get(sign, sign) for sign in node.value)]
    terms = zip(signs, parts, strict=True)
    return " ".join(f"{sign} {_term(part, node.kind, first=not sign)}" for sign, part in terms)


def _term(node: Node, around: str, first: bool) -> str:
    return _within(node, "sign" if around == "sum" and not first else around)


def _within(node: Node, around: str) -> str:
    kind = node.kind if node.kind in _ORDER else ""
    loose = _ORDER.index(kind) <= _ORDER.index(around)
    return rf"\left({latex(node)}\right)" if loose else latex(node)


def _base(node: Node) -> str:
    reaches_right = _is_big_operator(node) or (node.kind == "number" and "e" in node.value.lower())
    return rf"\left({latex(node)}\right)" if reaches_right else _within(node, "power")


def _is_big_operator(node: Node) -> bool:
    return node.kind == "call" and node.value in ("sum", "prod") and len(node.parts) == 1


def _listed(parts: tuple[Node, ...]) -> str:
    return r",\ ".join(map(latex, parts))


def _product(node: Node) -> str:
    first = node.parts[0]
    fraction = node.value[0] in ("/", "//")
    done = latex(first) if fraction or first.kind == "sign" else _within(first, "sign")
    for sign, before, part in zip(node.value, node.parts, node.parts[1:], strict=False):
        if sign in ("/", "//"):
            done = rf"\frac{{{done}}}{{{latex(part)}}}"
            done = _FENCES["floor"] % done if sign == "//" else done
            continue
        factor = _within(part, "product")
        if _is_big_operator(before):
            done = rf"\left({done}\right)"
        # Side by side, words and digits would run together.
        crowded = (
            re.match(r"\{*[0-9.]", factor)
            or _is_word(before)
            or (_is_word(part) and before.kind != "number")
        )
        done += " " + _SIGNS.get(sign, r"\cdot" if crowded else r"\,") + " " + factor
    return done


def _is_word(node: Node) -> bool:
    if node.kind == "power":
        return _is_word(node.parts[0])
    return node.kind == "name" and r"\mathit" in name(node.value)


def _call(node: Node) -> str:
    function, parts = node.value, node.parts
    if function in _FENCES and len(parts) == 1:
        return _FENCES[function] % latex(parts[0])
    if _is_big_operator(node):
        body, below = parts[0], ""
        if body.kind == "loop":
            body, below = body.parts[0], rf"_{{{name(body.value)} \in {latex(body.parts[1])}}}"
        return rf"\{function}{below} {_within(body, 'sign')}"
    if len(function) == 1 or _GREEK.fullmatch(function):
        return rf"{name(function)}\!\left({_listed(parts)}\right)"
    upright = function.replace("_", r"\_")
    return rf"\mathrm{{{upright}}}\!\left({_listed(parts)}\right)"
