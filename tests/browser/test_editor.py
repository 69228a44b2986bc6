from playwright.sync_api import expect

from frontlab import get_problem

UPLOAD = """title = "<img src=x onerror='throw 1'>"
[variables]
w = { lower = −1, upper = 1, unit = "<b>m</b>" }
[objectives]
left = "(w + 1)²"
right = "√w"
"""


def append(page, text):
    page.locator(".ace_content").click()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text(text)


def test_from_a_copy_to_a_solved_problem(page, server):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    page.goto("?page=problems&copy=bnh")
    expect(page.get_by_text("2 variables · 2 objectives · 2 constraints.")).to_be_visible()
    expect(page.get_by_role("math").first.locator("svg").first).to_be_visible()

    page.get_by_label("x1", exact=True).fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row").filter(has_text="f2")).to_contain_text("37.25")
    expect(page.get_by_role("row").filter(has_text="g1")).to_contain_text("broken by 2.25")

    append(page, 'low = "sqr(x2) <= 1.5"')
    expect(page.get_by_role("alert")).to_contain_text("Line 16, constraints.low")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean 'sqrt'?")
    expect(page.locator(".ace_gutter-cell.ace_error")).to_have_text("16")
    press("Go there")
    expect(page.locator(".ace_text-input")).to_be_focused()
    page.keyboard.press("Shift+End")
    page.keyboard.insert_text('low = "sqrt(x2) <= 1.5"')
    expect(page.get_by_text("3 constraints.")).to_be_visible()

    # Unsaved work survives a reload, and an upload that takes its place.
    page.reload()
    expect(page.get_by_text("3 constraints.")).to_be_visible()
    file = {"name": "odd one.toml", "mimeType": "text/plain", "buffer": UPLOAD.encode("utf-16")}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("right is undefined at")).to_be_visible()
    expect(page.get_by_label("Name", exact=True)).to_have_value("odd-one")
    expect(page.locator(".intro")).to_contain_text("<img src=x")
    press("Bring it back")
    expect(page.get_by_text("3 constraints.")).to_be_visible()

    with page.expect_download() as downloading:
        press("Download")
    assert downloading.value.suggested_filename == "my-bnh.toml"
    assert len(get_problem(downloading.value.path()).outline.constraints) == 3

    # A click right after typing acts on the latest text.
    append(page, '\nhigh = "x1 <= 4"')
    press("Save and solve")
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_visible()
    assert "problem=my-bnh" in page.url
    assert len(get_problem(server.workspace / "problems/my-bnh.toml").outline.constraints) == 4
