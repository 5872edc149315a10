"""Every kind of workbook gives the same cells, and says the same of them."""

import struct
import subprocess
import sys
from datetime import date

import pytest

from scheduler.files.cells.compound import CompoundFile
from scheduler.files.cells.opening import open_book
from scheduler.files.cells.sheet import ErrorValue, Hours, Percent, Uncalculated, as_text
from scheduler.files.cells.styles import EPOCH_1900, numbered_style, shown, style_of
from tests.files.books import faults
from tests.files.cells.writing import (
    SAMPLES,
    bare_xls,
    biff,
    every_kind,
    first_sheet,
    grid,
    ods,
    orders,
    parts_of,
    record,
    replaced,
    written,
    xlsb,
    xlsb_row,
    xml_2003,
    zipped,
)

SHEET = "xl/worksheets/sheet1.xml"
ORDERS = [
    ["März 润滑油"],
    ["Date", "Stream", "Qty", "Yield", "Hours", "Firm"],
    [date(2027, 3, 5), "Bright stock", 2800.25, 61.5, 6.5, "Y"],
    [date(2027, 3, 10), None, 3100, "#DIV/0!", 30],
    [date(2027, 3, 13), "SN150", 6200],
    [date(2027, 3, 16), "SN150 SN500", 0],
]


def with_parts(change):
    return lambda: zipped(dict(change(name, xml) for name, xml in parts_of(orders()).items()))


def strict(name, xml):
    xml = xml.replace(b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
    xml = xml.replace(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument")
    return name, xml.replace(b"><v>46451</v>", b' t="d"><v>2027-03-05T14:30:00Z</v>')


def prefixed(name, xml):
    if name == SHEET:
        xml = (
            xml.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"<x:?", b"<?").replace(b"xmlns=", b"xmlns:x=")
        )
    return name, xml


def moved(name, xml):
    name = name.replace("workbook.xml", "book2.xml").replace("sharedStrings", "my texts")
    return name, xml.replace(b"workbook.xml", b"book2.xml").replace(b'"sharedStrings.xml', b'"/xl/my%20texts.xml')


WRITERS = {
    **{kind: make for kind, make in every_kind().items() if kind not in ("html", "mht", "prn", "sap")},
    "1904": lambda: orders(date_1904=True),
    "strict": with_parts(strict),
    "prefixed": with_parts(prefixed),
    "moved parts": with_parts(moved),
    "backslashes and capitals": with_parts(lambda name, xml: (name.replace("/", "\\").upper(), xml)),
    "odd styles": with_parts(lambda name, xml: (name, xml.replace(b"</fills>", b'<fill/><fill rgb="z"/></fills>'))),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_one_of_everything(writer):
    book = open_book(WRITERS[writer](), "any name")
    sheet = book.sheet("Orders")
    assert (book.titles, book.visible, grid(book.sheet("Old"))) == (["Orders", "Old"], ["Orders"], [["kept"]])
    assert grid(sheet) == ORDERS
    assert [type(sheet.rows[row][column]) for row in (3, 4) for column in (4, 5)] == [Percent, Hours, ErrorValue, Hours]
    assert (sheet.merges, sheet.across) == ({2: [(3, 4)]}, {(1, 1): 3})
    assert (sheet.struck, sheet.maybe_struck) == ({(5, 2), (6, 2)}, {(3, 1), (3, 2), (4, 1)})
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({5}, {6})
    assert (sheet.shown_in, sheet.remarks) == ({(3, 3): "m3"}, {(4, 3): "Cancelled by phone"})
    assert (sheet.unseen, sheet.cut_short) == ((), None)


@pytest.mark.parametrize(
    ("code", "stored", "expected", "unit"),
    [
        ("General", 2800, "2800", ""),
        ('General" t"', 2800, "2800", "t"),
        (r"#,##0\ \k\t;[Red]-#,##0", 2.5, "2.5", "kt"),
        ("#,##0 m3", 2800, "2800", "m3"),
        ('0.0, "kt"', 2800, "2800", ""),
        ("#,##0.00 [$€-407]", 12, "12", "€"),
        ('_(* #,##0_);_(* (#,##0);_(* "-"_)', 12, "12", ""),
        ('0 "days"', 46451, "46451", "days"),
        ("0.00E+00", 46451, "46451", ""),
        ("0%", 0.07, "7%", ""),
        ('0"%"', 7, "7", "%"),
        ("[$-F800]dddd, mmmm dd, yyyy", 46451.7, "2027-03-05", ""),
        ('m"月"d"日"', 46451, "2027-03-05", ""),
        ("mmm", 46450.9999999, "2027-03-05", ""),
        ("dd/mm/yyyy", 5, "5", ""),
        ("h:mm AM/PM", 0.75, "18:00", ""),
        ("h:mm", 46451.25, "2027-03-05", ""),
        ("mm:ss.0", 90 / 86_400, "0:01:30", ""),
        ("[h]:mm", 400, "9600:00", ""),
        ("Short Date", 46451, "2027-03-05", ""),
    ],
)
def test_number_formats(code, stored, expected, unit):
    assert (as_text(shown(stored, style_of(code), EPOCH_1900)), style_of(code).unit) == (expected, unit)


def test_east_asian_formats_that_are_given_only_by_number():
    assert [numbered_style(number, {}, False).shows for number in (27, 31, 56, 32)] == ["date"] * 3 + ["time"]


def formulas(*cells):
    def fill(book, sheet):
        sheet.write_row("A1", [2, 1400, 1400])
        for row, (formula, stored) in enumerate(cells, 1):
            sheet.write_formula(row, 0, formula, None, stored)

    return written(fill)


def test_a_zero_that_stands_in_for_a_result():
    cells = [
        ("=A1*B1", 0),
        ("=B1-C1", 0),
        ("=SUM(B1:C1)", 0),
        ("=A2*2", 0),
        ("=A3*2", 0),
        ("=MAX(B1,1)", 0),
        ("=B1", ""),
    ]
    found = [row[0] for row in grid(first_sheet(formulas(*cells)))[1:]]
    assert found == ["=A1*B1", 0, "=SUM(B1:C1)", "=A2*2", 0, "=MAX(B1,1)", "=B1"]
    assert {type(value) for value in found} == {Uncalculated, int}


def test_a_zero_from_a_program_that_calculates_stays_unless_it_is_wrong():
    data = replaced(formulas(("=MIN(B1,0)", 0), ("=A1*B1", 0)), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert grid(first_sheet(data))[1:] == [[0], ["=A1*B1"]]


def test_a_file_that_does_not_say_whether_it_was_calculated_is_judged_by_its_other_results():
    for other, expected in ((1400, 0), (0, "=MIN(B1,0)")):
        data = replaced(formulas(("=MIN(B1,0)", 0), ("=B1", other)), "xl/workbook.xml", b"<calcPr", b"<other")
        assert grid(first_sheet(data))[1] == [expected]


def old_formula(result, flags):
    """=A1*2 in B1 of the sample's second sheet, in place of its text."""
    stream = CompoundFile((SAMPLES / "orders.xls").read_bytes()).read("workbook")
    at = stream.rindex(struct.pack("<4H", 0xFD, 10, 0, 0))
    tokens = struct.pack("<BHHBHB", 0x44, 0, 0xC000, 0x1E, 2, 5)
    cells = biff(0x203, "3Hd", 0, 0, 15, 7) + biff(6, "3H8sHIH", 0, 1, 15, result, flags, 0, len(tokens), tail=tokens)
    return open_book(stream[:at] + cells + stream[at + 14 :], "in").sheet("Old")


def test_formulas_without_results_in_the_other_kinds():
    assert grid(old_formula(b"\3\0\0\0\0\0\xff\xff", 0)) == grid(old_formula(bytes(8), 2)) == [[7, "=A1*2.0"]]
    zero = xlsb_row(1) + record(9, "IIdHII", 0, 0, 0, 0, 0, 0)
    assert [grid(first_sheet(xlsb(zero, stale=stale))) for stale in (False, True)] == [[[0]], [["=…"]]]
    seven = '<table:table-cell office:value-type="float" office:value="7"/>'
    cells = '<table:table-cell table:formula="of:=[.A1]*2"/>'
    cells += '<table:table-cell table:formula="of:=SUM([.A1:.A2];1)" office:value-type="float" office:value="0"/>'
    assert grid(first_sheet(ods(f"<table:table-row>{seven}{cells}</table:table-row>"))) == [
        [7, "=A1*2", "=SUM(A1:A2,1)"]
    ]
    zero = '<Data ss:Type="Number">0</Data></Cell>'
    cells = f'<Cell><Data ss:Type="Number">7</Data></Cell><Cell ss:Formula="=RC[-1]*2">{zero}'
    assert grid(first_sheet(xml_2003(f'<Row>{cells}<Cell ss:Formula="=R1C1-7">{zero}</Row>'))) == [[7, "=A1*2", 0]]


def test_cells_without_addresses_inline_texts_and_footnote_marks():
    raised = '<r><t>2800</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>'
    cells = (
        f'<c t="inlineStr"><is>{raised}</is></c><c/><c t="b"><v>1</v></c><c t="str"><v>a_x000A_b_x005F_x0041_</v></c>'
    )
    data = replaced(formulas(), SHEET, b"</sheetData>", f'<row ht="0">{cells}</row></sheetData>'.encode())
    sheet = first_sheet(data)
    assert (sheet.rows[2], sheet.hidden_rows) == ({1: "2800¹", 3: "TRUE", 4: "a\nb_x0041_"}, {2})


def test_a_text_box_is_a_remark_and_a_newer_rule_may_strike():
    def fill(book, sheet):
        sheet.write_column("A1", [1, 2])
        sheet.insert_textbox("C2", "All figures\nin m3")

    rule = "<x14:cfRule><x14:dxf><font><strike/></font></x14:dxf></x14:cfRule><xm:sqref>A2:A9</xm:sqref>"
    ending = f"<extLst><x14:conditionalFormatting>{rule}</x14:conditionalFormatting></extLst></worksheet>"
    sheet = first_sheet(replaced(written(fill), SHEET, b"</worksheet>", ending.encode()))
    assert (sheet.remarks, sheet.maybe_struck) == ({(2, 3): "All figures\nin m3"}, {(2, 1)})


def test_what_a_binary_reader_cannot_see_is_said():
    assert "conditional format" in first_sheet(xlsb(b"", after=record(1048))).unseen[0]
    assert first_sheet(bare_xls(biff(0x5D, "3H", 0x15, 0x12, 6))).unseen == ("text boxes",)


def test_an_xls_file_from_a_script():
    label, number = biff(0x204, "4H", 0, 0, 0, 3, tail=b"Qty"), biff(0x203, "3Hd", 1, 0, 0, 2800.5)
    assert grid(first_sheet(bare_xls(label, number))) == [["Qty"], [2800.5]]


def test_repeats_and_folded_groups_in_an_open_document():
    five = '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="5"/>'
    early = '<table:table-cell office:value-type="date" office:date-value="1900-01-04"/>'
    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = f'<table:table-row table:number-rows-repeated="2"><table:table-cell/>{five}{blank}</table:table-row>'
    rows += f'<table:table-row table:number-rows-repeated="1000000">{blank}</table:table-row>'
    rows += '<table:table-row-group table:display="false">'
    rows += f"<table:table-row>{early}</table:table-row></table:table-row-group>"
    sheet = first_sheet(ods(rows))
    assert (sheet.rows, sheet.hidden_rows) == ({1: {2: 5, 3: 5}, 2: {2: 5, 3: 5}, 1_000_003: {1: 5}}, {1_000_003})


def test_a_flat_open_document():
    content = parts_of(
        ods("<table:table-row><table:table-cell><text:p>a<text:s/>b</text:p></table:table-cell></table:table-row>")
    )
    flat = (
        content["content.xml"].replace(b"-content>", b' office:mimetype="opendocument">', 1).replace(b"-content", b"")
    )
    assert grid(first_sheet(flat)) == [["a b"]]


@pytest.mark.parametrize("encoding", ["Shift_JIS", "UTF-16"])
def test_xml_in_the_encoding_that_it_declares(encoding):
    text = xml_2003('<Row ss:Index="3"><Cell ss:Index="2"><Data ss:Type="String">軽油</Data></Cell></Row>').decode()
    assert first_sheet(text.replace("?>", f' encoding="{encoding}"?>').encode(encoding)).rows == {3: {2: "軽油"}}


def large_beside_small():
    def with_rows(row, count):
        return replaced(orders(), SHEET, b"</sheetData>", b"<row>%b</row>" % row * count + b"</sheetData>")

    yield with_rows(b"<c><v>1</v></c>" * 20, 16_000), "300,000 cells"
    yield with_rows(b"<c><v>1</v></c>" * 401, 70), "400 columns"
    cell = "<table:table-cell><text:p>kept</text:p></table:table-cell>"
    small = f'<table:table table:name="Old"><table:table-row>{cell}</table:table-row></table:table>'
    rows = f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'
    yield ods(rows, more=small), "20,000 rows"
    yield xlsb(b"".join(xlsb_row(n) + record(5, "IId", n + 400 * (n == 1), 0, 1) for n in range(1, 99))), "400 columns"


def test_a_large_sheet_is_cut_short_and_the_rest_still_opens():
    for data, limit in large_beside_small():
        book = open_book(data, "in")
        large = book.sheet("Orders")
        assert f'in, sheet "Orders": this is over the limit of {limit}' in str(large.cut_short)
        assert (len(large.rows), grid(book.sheet("Old")), book.sheet("Old").cut_short) == (60, [["kept"]], None)


def renamed_stream(name):
    data, old = (SAMPLES / "orders.xls").read_bytes(), "Workbook".encode("utf-16-le").ljust(64, b"\0")
    return data.replace(old, name.encode("utf-16-le").ljust(64, b"\0"))


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (renamed_stream("EncryptedPackage"), "has a password"),
        (biff(0x809, "4H8x", 0x600, 5, 0, 0) + biff(0x2F, "H", 1), "has a password"),
        (zipped({"content.xml": "x", "META-INF/manifest.xml": "<manifest:encryption-data/>"}), "has a password"),
        (renamed_stream("WordDocument"), "not a spreadsheet. Copy its table"),
        (zipped({"orders.csv": "a,b"}), "Unpack it"),
        (zipped({"Index/Document.iwa": "x"}), "Apple Numbers"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (b'<?xml version="1.0"?><orders><order/></orders>', "XML, but not a spreadsheet"),
        (xml_2003("")[:-5], "damaged"),
        ((SAMPLES / "orders.xls").read_bytes()[:3000], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, expected):
    assert expected in faults(open_book, data, "in")[0]


def test_a_text_file_loads_no_reader_of_workbooks():
    script = (
        "from scheduler.files.cells.opening import open_book; open_book(b'a,b', 'x'); import sys; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "scheduler.files.cells.text" in loaded
    assert not {"xlrd", "html.parser", "scheduler.files.cells.filling"} & set(loaded)
