"""The report in headless Chromium."""

import pandas as pd
import pytest

from frprel.report.blocks import Section, Table
from frprel.report.document import Document
from frprel.report.page import html_page
from tests.report.samples import AWKWARD, awkward_document

pytestmark = pytest.mark.xdist_group("browser")


def column(table, index):
    return table.locator(f"tbody td:nth-child({index})").all_text_contents()


@pytest.fixture
def open_document(open_report, tmp_path):
    def show(document):
        (tmp_path / "report.html").write_text(html_page(document, {}), encoding="utf-8")
        return open_report(tmp_path / "report.html")

    return show


def test_report_of_a_run_shows_its_figures_and_every_link_of_its_contents_leads_somewhere(open_report, small_run):
    page = open_report(small_run / "report.html")
    widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
    assert len(widths) >= 5
    assert all(widths)
    for link in page.locator("nav a").all():
        assert link.text_content() in page.locator(f"{link.get_attribute('href')} h2").text_content()

    table = page.locator("#table-configurations")
    place = table.locator("th").all_text_contents().index("β today") + 1
    table.get_by_role("columnheader", name="β today").click()
    assert column(table, place) == [
        f"{beta:.2f}" for beta in sorted(pd.read_csv(small_run / "reliability.csv")["beta"])
    ]


@pytest.mark.parametrize("name", ["short", "long"])
def test_sorting_is_by_value_with_missing_ones_last_and_text_stays_text(open_document, name):
    table = open_document(awkward_document()).locator(f"#table-{name}")
    assert column(table, 1) == AWKWARD
    table.get_by_role("columnheader", name="β").click()
    assert column(table, 2) == ["0.00", "0.33", "2.00", "10.00", "∞", "–"]
    table.get_by_role("columnheader", name="β").click()
    assert column(table, 2) == ["∞", "10.00", "2.00", "0.33", "0.00", "–"]


def test_filters_and_pages_reach_every_row(open_document):
    data = pd.DataFrame({"Scheme": ["U", "wrap"] * 500, "β": [index / 100 for index in range(1000)]})
    table = open_document(Document("t", "1", [], [Section("s", [Table("all", "c", data, long=True)])])).locator(
        "#table-all"
    )
    table.get_by_role("button", name="Next").click()
    assert column(table, 2)[0] == "0.25"
    table.get_by_label("Filter β").fill(">=9,95")
    assert column(table, 2) == ["9.95", "9.96", "9.97", "9.98", "9.99"]
    table.get_by_label("Filter rows").fill("WRAP")
    assert column(table, 2) == ["9.95", "9.97", "9.99"]
    table.get_by_label("Filter β").fill("<0.05")
    assert column(table, 2) == ["0.01", "0.03"]
    table.get_by_label("Filter Scheme").fill("side")
    assert table.locator(".count").text_content() == "No row matches"
