"""Users' text stays text in every format, and numbers keep their value."""

import io
import xml.etree.ElementTree as ET

import openpyxl
import pytest

from frprel.report.blocks import Plot, Table
from frprel.report.latex import escape, latex_table
from frprel.report.page import html_page
from frprel.report.style import render
from frprel.report.workbook import workbook
from tests.report.samples import AWKWARD, awkward_document


def test_html_holds_no_markup_of_the_users():
    page = html_page(awkward_document(), {})
    assert "<script>alert" not in page
    assert "<b>" not in page
    assert page.count("</script>") == 2
    assert "&lt;/script&gt;&lt;script&gt;alert(1)" in page


def test_workbook_holds_text_and_full_precision_but_no_formula():
    book = openpyxl.load_workbook(io.BytesIO(workbook(awkward_document())))
    assert book.sheetnames == ["Finding", "short", "long"]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    names, values = zip(*list(book["short"].values)[1:], strict=True)
    assert list(names) == AWKWARD
    assert values[:3] == (pytest.approx(1 / 3, abs=1e-15), None, "∞")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("$x$", r"\$x\$"),
        (r"\input{a}", r"\textbackslash{}input\{a\}"),
        ("a_b & 5% #1", r"a\_b \& 5\% \#1"),
        ("[red]", "{[}red]"),
        ("γR ≥ λ Δ", r"$\gamma$R $\geq$ $\lambda$ $\Delta$"),
    ],
)
def test_latex_escapes(text, latex):
    assert escape(text) == latex


def test_latex_table_has_a_line_per_row():
    table = next(awkward_document().blocks(Table))
    body = latex_table(table).split("\\endhead\n")[1].split("\\bottomrule")[0].splitlines()
    assert [line.rsplit(" & ")[-1] for line in body] == [
        rf"{cell} \\" for cell in ("0.33", "--", r"$\infty$", "0.00", "10.00", "2.00")
    ]


def test_plot_labels_are_drawn_as_typed():
    def draw(figure):
        figure.subplots().barh(AWKWARD, range(len(AWKWARD)))

    svg = render(Plot("labels", "", draw))["svg"]
    assert not [element for element in ET.fromstring(svg).iter() if element.tag.endswith("script")]
    assert b'href="#DejaVuSans-7"' in svg or b'href="#DejaVuSans-24"' in svg  # The dollar sign's glyph.
