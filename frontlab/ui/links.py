"""Links into the app, and the browser's address bar."""

from collections.abc import Mapping
from urllib.parse import parse_qsl, urlencode

import param
from panel.custom import JSComponent


def link_text(value: object) -> str:
    """A value as it stands in a link or a text field."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return ",".join(link_text(item) for item in value)
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def as_query(values: Mapping[str, object]) -> dict[str, str]:
    return {name: link_text(value) for name, value in values.items() if value is not None}


def link(page: str, /, **query: object) -> str:
    """The relative address of a page. A click on it stays in the tab's session."""
    return "?" + urlencode({"page": page} | as_query(query), safe="@,")


def parse(search: str) -> dict[str, str]:
    return dict(parse_qsl(search.removeprefix("?")))


class AddressBar(JSComponent):
    """Keeps the address in step with the app, and reports Back, Forward and clicks on links.

    Panel's own location adds a history entry for every change and does not notice Back.
    """

    search = param.String()
    visited = param.Dict(doc="The address that the user went to, with a time to make it new.")

    _esm = """
    export function render({model}) {
      const page = (search) => new URLSearchParams(search).get("page") ?? "solve"
      const visit = () => { model.visited = {search: location.search, at: Date.now()} }
      if (model.search) history.replaceState(null, "", model.search)
      model.on("search", () => {
        const method = page(model.search) == page(location.search) ? "replaceState" : "pushState"
        history[method](null, "", model.search)
      })
      addEventListener("popstate", visit)
      addEventListener("click", (event) => {
        const anchor = event.composedPath().find((node) => node.tagName == "A")
        const href = anchor?.getAttribute("href")
        if (!href?.startsWith("?") || event.ctrlKey || event.metaKey || event.shiftKey) return
        event.preventDefault()
        history.pushState(null, "", href)
        visit()
      })
    }
    """
