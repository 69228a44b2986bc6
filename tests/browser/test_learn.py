from playwright.sync_api import expect


def on_sketch(page, x, y):
    """Where a point of the first sketch is, in the window's pixels."""
    sketch = page.locator(".sketch").first
    left, bottom, right, top = map(float, sketch.get_attribute("data-box").split(","))
    frame = sketch.locator(".frame").bounding_box()
    return (
        frame["x"] + frame["width"] * (x - left) / (right - left),
        frame["y"] + frame["height"] * (top - y) / (top - bottom),
    )


def test_a_student_goes_through_lessons_and_on_to_the_other_pages(page):
    def press(name):
        page.get_by_role("button", name=name).click()

    def follow(name):
        page.get_by_role("link", name=name).first.click()

    remark = page.locator(".remark")
    page.goto("?page=learn")
    expect(page.get_by_role("listitem")).to_have_count(10)
    follow("Start: Dominance")

    expect(remark).to_contain_text("The front has 4 of the 8 points.")
    page.mouse.move(*on_sketch(page, 8, 7.5))
    page.mouse.down()
    page.mouse.move(*on_sketch(page, 0.5, 0.5), steps=4)
    page.mouse.up()
    expect(remark).to_contain_text("E (0.5, 0.5) is on the front.")
    expect(remark).to_contain_text("The front has 1 of the 8 points.")
    page.keyboard.press("ArrowRight")
    expect(remark).to_contain_text("E (0.7, 0.5)")
    page.mouse.click(*on_sketch(page, 9, 9))
    expect(remark).to_contain_text("I (9, 9) is dominated by")

    follow("Lesson 4:")
    expect(page.locator(".formula svg")).to_be_visible()
    page.get_by_role("slider", name="Step").fill("5")
    expect(remark).to_contain_text("Step 5: none of the 4 stencil points")
    expect(page.get_by_role("button", name="Run it")).to_be_disabled()
    page.get_by_role("radio", name="They raise it").check()
    press("Run it")
    expect(page.get_by_text("It turned out otherwise.")).to_be_visible()
    expect(page.locator(".option.right")).to_contain_text("They lower it")
    press("Open the step inspector")
    expect(page.get_by_label("Timeline")).to_be_in_viewport()
    expect(page.locator(".caption")).to_contain_text("The line search goes")
    page.wait_for_function("named('contours').data.xs.length > 0")

    follow("Open this run in Solve")
    expect(page.get_by_role("combobox", name="Problem")).to_have_value("MOP3")
    page.go_back()
    expect(page.get_by_text("It turned out otherwise.")).to_be_visible()

    follow("Lesson 10:")
    press("Open this front in Decide")
    expect(page.get_by_role("tab", name="Decide")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("heading", name="Disc brake")).to_be_visible()
