import re
import subprocess
import sys
from contextlib import contextmanager

from bokeh.util.token import generate_jwt_token, generate_session_id
from playwright.sync_api import expect

from tests.browser.driving import Server, watched_page
from tests.engine.helpers import wait_until

OPEN_SOCKET = """(token) => new Promise((say) => {
    const socket = new WebSocket(`ws://${location.host}/ws`, ["bokeh", token])
    socket.onmessage = () => say("answered")
    socket.onclose = () => say("refused")
})"""


@contextmanager
def classroom(folder, *options):
    """`frontlab serve --classroom` on a free loopback port."""
    workspace, log = folder / "workspace", folder / "server.log"
    command = [sys.executable, "-m", "frontlab", "serve", "--classroom", "--port", "0"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, "--workspace", workspace, *options], stdout=output, stderr=output
        )
    try:
        wait_until(lambda: "Workspace" in log.read_text() or process.poll() is not None)
        yield Server(re.findall(r"http\S+", log.read_text())[0], workspace, log, process)
    finally:
        process.terminate()
        process.wait()


def log_in(page, password):
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Enter").click()


def test_two_guests_behind_a_password_keep_their_runs_apart(browser, tmp_path):
    with (
        classroom(tmp_path, "--password", "front", "--max-evals", "200") as server,
        watched_page(browser, server) as first,
        watched_page(browser, server) as second,
    ):
        first.goto("?problem=bk1&max_evals=201")
        # Nor is there a way round the form, straight to the app's socket.
        token = generate_jwt_token(generate_session_id())
        assert first.evaluate(OPEN_SOCKET, token) == "refused"
        log_in(first, "back")
        expect(first.get_by_role("alert")).to_contain_text("not this server's password")
        log_in(first, "front")
        expect(first.get_by_text("at most 200 evaluations")).to_be_visible()
        first.get_by_label("Budget (evaluations)").fill("20")
        first.get_by_role("button", name="Run", exact=True).click()
        spent = first.get_by_text("The budget of 20 evaluations is spent")
        expect(spent).to_be_visible()
        first.reload()
        expect(spent).to_be_visible()

        (saved,) = server.workspace.glob("visitors/*/runs/*.frontlab")
        second.goto(f"?run={saved.stem}")
        log_in(second, "front")
        expect(second.get_by_text(f"This workspace has no run {saved.stem}")).to_be_visible()


def test_under_panel_serve_a_visitor_through_a_proxy_is_a_guest(page, server):
    page.context.set_extra_http_headers({"X-Forwarded-For": "192.0.2.7"})
    page.goto("?problem=bk1&max_evals=20")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_text("The budget of 20 evaluations is spent")).to_be_visible()
    assert len(list(server.workspace.glob("visitors/*/runs/*.frontlab"))) == 1
