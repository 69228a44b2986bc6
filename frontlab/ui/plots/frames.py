"""Back-pressure for live plots.

Bokeh queues whatever the server sends, so a browser that paints slowly falls ever further
behind and answers a click seconds late. The gate lets one frame be in flight at a time.
"""

import time

import panel as pn
from bokeh.models import CustomJS, Spacer

#: A hidden tab paints nothing and so acknowledges nothing; it still gets a frame this often.
PATIENCE_SECONDS = 2.0

# As the painting begins, so that the server prepares the next frame meanwhile.
_ACKNOWLEDGE = """
const frame = cb_obj.tags
requestAnimationFrame(() => { receipt.tags = frame })
"""


class FrameGate(pn.viewable.Viewer):
    """Put it anywhere in the layout; then `if gate.ready:` write the sources and `gate.sent()`."""

    def __init__(self) -> None:
        super().__init__()
        self._receipt = CustomJS(code="", tags=[0], name="frames drawn")
        self._counter = Spacer(tags=[0], visible=False)
        self._counter.js_on_change(
            "tags", CustomJS(args={"receipt": self._receipt}, code=_ACKNOWLEDGE)
        )
        self._sent_at = 0.0

    @property
    def ready(self) -> bool:
        drawn = self._receipt.tags == self._counter.tags
        return drawn or time.monotonic() - self._sent_at > PATIENCE_SECONDS

    def sent(self) -> None:
        self._counter.tags = [self._counter.tags[0] + 1]
        self._sent_at = time.monotonic()

    def __panel__(self) -> pn.pane.Bokeh:
        return pn.pane.Bokeh(self._counter, margin=0)
