from playwright.sync_api import expect

from tests.browser.driving import plotted

STUDY = """
title = "Mine <img src=x onerror=alert(1)>"
problems = ["bk1", "zdt1@4", "uf1-int@4"]
max_evals = 120

[[solvers]]
solver = "dms"
label = "<b>polls</b>"

[[solvers]]
solver = "dfmoint"
"""


def upload(page, text):
    file = {"name": "study.toml", "mimeType": "text/plain", "buffer": text.encode("utf-16")}
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Upload a study").click()
    chooser.value.set_files(file)


def test_a_study_from_upload_to_report(page, tmp_path):
    page.goto("?page=compare&study=dfmo")
    expect(page.get_by_text("DFMO against direct multisearch.")).to_be_visible()

    upload(page, STUDY.replace("bk1", "../secret.py"))
    expect(page.get_by_role("alert").filter(has_text="only the command line")).to_be_visible()
    upload(page, STUDY)
    expect(page.get_by_text("6 runs on 3 problems")).to_be_visible()
    page.get_by_role("button", name="Run study").click()

    expect(page.get_by_text("Results: Mine <img")).to_be_visible()
    expect(page.get_by_text("dms failed on uf1-int@4")).to_be_visible()
    expect(page.get_by_role("columnheader", name="<b>polls</b>")).to_be_visible()
    page.get_by_role("button", name="zdt1@4").press("Enter")
    expect(page.get_by_text("Fronts on zdt1@4")).to_be_visible()
    drawn = plotted(page, "zdt1@4 0", "f1")
    assert len(drawn) > 3

    with page.expect_download() as download:
        page.get_by_role("button", name="Report", exact=True).click()
    download.value.save_as(report := tmp_path / "report.html")
    page.goto(report.as_uri())
    expect(page.get_by_role("heading", name="Mine <img")).to_be_visible()
    expect(page.get_by_label("Across")).to_have_value("f1")
    page.get_by_label("Metric").select_option("Purity ↑")
    page.get_by_role("button", name="zdt1@4").click()
    in_report = page.evaluate(
        "Bokeh.documents[0].get_model_by_name('fronts-0').renderers[0].data_source.data.y"
    )
    assert in_report == [float(f"{value:.6g}") for value in drawn]
