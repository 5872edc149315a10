"""Web pages and web archives, which order systems save as .xls."""

from datetime import date

import pytest

from scheduler.files.cells.opening import open_book
from tests.files.books import faults
from tests.files.cells.writing import SAMPLES, first_sheet, grid, web_archive

TABLE = "<table><tr><th>Stream<th>Qty<tr><td>Huilé<td>2800</table>"
ROWS = [["Stream", "Qty"], ["Huilé", "2800"]]


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        TABLE.upper().replace("STREAM", "Stream").replace("QTY", "Qty").replace("HUILÉ", "Huil&eacute;"),
        f"\n\n<div><!-- <td>x --><script>a='<td>'</script>{TABLE}</div>",
        TABLE.encode("utf-16"),
        f'<meta http-equiv=Content-Type content="text/html; charset=macintosh">{TABLE}'.encode("mac_roman"),
        f'<meta charset="iso-8859-1">{TABLE}'.encode(),
        f"<html><title>x</title><body>{TABLE.removesuffix('</table>')}</body></html>",
        f"<table><tr><td>{TABLE}</td></tr></table>",
        TABLE.replace("2800", "<table><tr><td><b> 2800&nbsp;</table>"),
        TABLE.replace("2800", '<span style="display:none">0002800</span><input value="2800"><button>Edit</button>'),
        TABLE.replace("Huilé", "<select><option>IO<option selected>Huilé</select>"),
        web_archive(page_htm=TABLE),
    ],
    ids=range(12),
)
def test_the_same_table(data):
    assert grid(first_sheet(data)) == ROWS


def test_titles_and_tables_go_one_under_another():
    captioned = TABLE.replace("<tr>", "<caption>c</caption><tr>", 1)
    page = f"<h1>Stocks in m<sup>3</sup></h1>{TABLE}<p>Old<br>orders</p>{captioned}end"
    assert grid(first_sheet(page)) == [["Stocks in m³"], *ROWS, ["Old"], ["orders"], ["c"], *ROWS, ["end"]]


def test_tables_side_by_side_do_not_overwrite_each_other():
    sheet = first_sheet(f"<table><tr><td>{TABLE}<td>{TABLE}</table>")
    assert grid(sheet) == [*ROWS, *([None, *row] for row in ROWS)]


def test_spans_keep_cells_under_their_headings():
    head = "<thead><tr><td rowspan=9>Day<td colspan=2>Stream<tr><td>IO<td>HO</thead>"
    sheet = first_sheet(f"<table>{head}<tr><td rowspan=2>5<td/><td>10<tr><td>20<td></table>")
    assert grid(sheet) == [["Day", "Stream"], [None, "IO", "HO"], ["5", None, "10"], [None, "20"]]
    assert (sheet.merges, sheet.across) == ({1: [(1, 2), (3, 4)]}, {(1, 2): 3})


def test_struck_and_hidden():
    rules = "<style><!-- tr.off td {text-decoration: line-through} .gone {display:none} --></style>"
    rows = (
        '<tr class="a off"><td>a<td>b<tr><td><del>c</del><td hidden>d<tr class=gone><td>e<tr><td title=late>f<td><td>g'
    )
    sheet = first_sheet(f'{rules}<table><col span=2><col style="display:none">{rows}</table>')
    assert grid(sheet) == [["a", "b"], ["c", "d"], ["e"], ["f", None, "g"]]
    assert (sheet.struck, sheet.hidden_rows, sheet.hidden_columns) == ({(1, 1), (1, 2), (2, 1)}, {3}, {2, 3})
    assert (sheet.remarks, sheet.unseen) == ({(4, 1): "late"}, ())
    assert "style sheet" in first_sheet(f'<link rel="stylesheet" href="a.css">{TABLE}').unseen[0]


def test_the_number_behind_the_text():
    cells = '<td x:num="2800.4">2,800<td x:num="46451">05.03.2027<td x:num="2800">2,800 m3<td x:num>900'
    assert grid(first_sheet(f"<table><tr>{cells}</table>")) == [[2800.4, "05.03.2027", "2,800 m3", "900"]]
    sheet = first_sheet((SAMPLES / "orders.html").read_bytes())
    assert grid(sheet)[2] == [date(2027, 3, 5), "Bright stock", 2800.25, 61.5, 6.5]
    assert (sheet.shown_in, sheet.remarks) == ({(3, 3): "m3"}, {(4, 3): "Cancelled by phone"})


def test_a_workbook_saved_as_a_web_archive():
    named = '<x:ExcelWorksheet>\n<x:Name>{}</x:Name>\n<x:WorksheetSource HRef="book_files/{}.htm"/>'
    data = web_archive(
        book_htm=f"<xml>{named.format('Dips', 'one')}{named.format('R&amp;D', 'two')}</xml><frameset><table>",
        style_css=r'.xl65 {mso-number-format:"dd\/mm\/yyyy"; text-line-through:single}',
        one_htm=TABLE,
        two_htm='<table><![if x]><tr><td class=xl65 x:num="46451">05/03/2027<![endif]></table>',
    )
    book = open_book(data, "in")
    assert [(title, grid(book.sheet(title))) for title in book.titles] == [
        ("Dips", ROWS),
        ("R&D", [[date(2027, 3, 5)]]),
    ]
    assert book.sheet("R&D").struck == {(1, 1)}


def test_a_page_without_its_table_or_its_end():
    assert "holds no table" in faults(first_sheet, '<html><frameset><frame src="book_files/sheet001.htm">')[0]
    assert "damaged" in faults(first_sheet, TABLE[:-10])[0]
