"""Who a tab belongs to: the server's owner, or a guest with a workspace of their own."""

import hashlib
import ipaddress
import os
import re
import secrets
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from platformdirs import user_data_path

from frontlab.problem import Catalogue
from frontlab.ui.hosting.jobs import Jobs
from frontlab.ui.hosting.limits import CLASSROOM, Limits
from frontlab.ui.hosting.pool import Pool
from frontlab.ui.hosting.workspace import OwnProblems, Workspace

COOKIE = "frontlab-visitor"
_TOKEN = re.compile(r"[0-9a-f]{32}")
_COOKIE_SECONDS = 365 * 24 * 3600
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")


@dataclass(frozen=True)
class Visitor:
    workspace: Workspace
    jobs: Jobs
    #: The library, the folders given at start-up, and the workspace's own problems.
    catalogue: Catalogue
    lesson_folders: tuple[Path, ...] = ()
    guest: bool = False

    @property
    def limits(self) -> Limits:
        return self.workspace.limits


def _default_workspace() -> Path:
    return Path(os.environ.get("FRONTLAB_WORKSPACE") or user_data_path("frontlab", False))


def _folders_in(variable: str) -> tuple[Path, ...]:
    return tuple(Path(part) for part in os.environ.get(variable, "").split(os.pathsep) if part)


@dataclass
class Host:
    """A server's settings: from `frontlab serve`, or under `panel serve` from the environment."""

    root: Path = field(default_factory=_default_workspace)
    problem_folders: tuple[Path, ...] = field(
        default_factory=lambda: _folders_in("FRONTLAB_PROBLEMS")
    )
    lesson_folders: tuple[Path, ...] = field(
        default_factory=lambda: _folders_in("FRONTLAB_LESSONS")
    )
    #: Everyone is a guest, even on this machine.
    classroom: bool = False
    guest_limits: Limits = CLASSROOM
    #: More than the cores, because a run that is being watched mostly sleeps.
    workers: int = max(6, os.cpu_count() or 1)

    current: ClassVar["Host | None"] = None

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.workers, max(self.workers // 2, 1) if self.classroom else None)

    def owner(self) -> Visitor:
        return self._visitor(Workspace(self.root.absolute()), guest=False)

    def guest(self, token: str) -> Visitor:
        # Hashed, so that a look at the server's disk gives away nobody's cookie.
        folder = self.root.absolute() / "visitors" / hashlib.sha256(token.encode()).hexdigest()[:32]
        return self._visitor(Workspace(folder, self.guest_limits), guest=True)

    def _visitor(self, workspace: Workspace, guest: bool) -> Visitor:
        folders = [folder.absolute() for folder in self.problem_folders]
        catalogue = Catalogue(folders, OwnProblems(workspace))
        jobs = Jobs(workspace, self.pool, folders)
        return Visitor(workspace, jobs, catalogue, self.lesson_folders, guest)


def for_visitor() -> Visitor:
    """The visitor of the tab that is being served; outside a server, the owner."""
    import panel as pn
    from bokeh.models import CustomJS

    host = Host.current = Host.current or Host()
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        return host.owner()
    # Bokeh's wrapper lets a client restate its headers, so ask Tornado's own request.
    request = getattr(document.session_context.request, "_request", None)
    if not host.classroom and is_from_this_machine(request):
        return host.owner()
    token = pn.state.cookies.get(COOKIE, "")
    token = token if _TOKEN.fullmatch(token) else secrets.token_hex(16)
    # The page sets the cookie, because under `panel serve` an app cannot add a response header.
    cookie = f"{COOKIE}={token}; max-age={_COOKIE_SECONDS}; path=/; samesite=lax"
    document.js_on_event("document_ready", CustomJS(code=f"document.cookie = '{cookie}'"))
    return host.guest(token)


def is_from_this_machine(request: Any) -> bool:
    """Not through a proxy either, nor from a foreign site whose name was pointed at loopback."""
    if request is None or any(header in request.headers for header in _PROXY_HEADERS):
        return False
    return is_loopback(request.remote_ip) and is_loopback(request.host_name)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]").removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host == "localhost"
