"""Markdown with TeX, as HTML in which a lesson's own HTML stays text."""

import json
from collections.abc import Sequence
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _formula(self: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
    tex, is_inline = tokens[index].content.strip(), tokens[index].type == "math_inline"
    kind = "data-inline" if is_inline else 'class="formula"'
    return f'<span {kind} data-tex="{escape(json.dumps([tex]))}">{escape(tex)}</span>'


def _link(self: Any, tokens: Sequence[Token], index: int, *rest: Any) -> str:
    # Leaving the app in the same tab would end the session.
    if not str(tokens[index].attrs["href"]).startswith("?"):
        tokens[index].attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
    return str(self.renderToken(tokens, index, *rest))


# No pictures, because the app asks nothing of other servers and serves no files of its own.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
MARKDOWN.use(
    dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True
)
for _rule in ("math_inline", "math_inline_double", "math_block"):
    MARKDOWN.add_render_rule(_rule, _formula)
MARKDOWN.add_render_rule("link_open", _link)


def paragraphs(text: str) -> Markup:
    return Markup(MARKDOWN.render(text))


def phrase(text: str) -> Markup:
    return Markup(MARKDOWN.renderInline(text))
