"""What outlives a browser tab: workspaces, worker processes, and who may use how much of them.

Nothing here imports Panel until a tab asks who its visitor is, so workers start quickly.
"""

from frontlab.ui.hosting.jobs import Jobs, Watch
from frontlab.ui.hosting.limits import Limits
from frontlab.ui.hosting.pacing import Pace
from frontlab.ui.hosting.visitors import Host, Visitor, for_visitor
from frontlab.ui.hosting.workspace import RunEntry, Workspace

__all__ = [
    "Host",
    "Jobs",
    "Limits",
    "Pace",
    "RunEntry",
    "Visitor",
    "Watch",
    "Workspace",
    "for_visitor",
]
