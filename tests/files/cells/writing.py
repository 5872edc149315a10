"""Small files of each kind.

`orders()` has one of everything that a reader must see. The files in samples/ are what LibreOffice made of it, with
`soffice --headless --convert-to`. Only orders.xml was written out directly.
"""

import io
import quopri
import struct
import zipfile
from datetime import date
from pathlib import Path

import xlsxwriter

from scheduler.files.cells.opening import Clues, open_book

SAMPLES = Path(__file__).parent / "samples"
HEADINGS = {"date", "day", "stream", "product", "qty", "quantity", "stock", "level 0", "level 1", "ship date", "数量"}


def first_sheet(data, names=(), headings=HEADINGS):
    data = data.encode() if isinstance(data, str) else data
    book = open_book(data, "in", Clues(names, lambda word: word.strip().lower() in headings))
    return book.sheet(book.titles[0])


def grid(sheet):
    """The filled rows, with None for an empty cell."""
    return [[row.get(column) for column in range(1, max(row) + 1)] for row in sheet.rows.values()]


def written(fill, **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True} | options) as book:
        fill(book, book.add_worksheet("Orders"))
    return file.getvalue()


def orders(**options):
    def fill(book, sheet):
        def shown(code):
            return book.add_format({"num_format": code})

        struck = book.add_format({"font_strikeout": True})
        sheet.merge_range("A1:C1", "März 润滑油", book.add_format())
        sheet.write_row("A2", ["Date", "Stream", "Qty", "Yield", "Hours", "Firm"])
        for row, day in enumerate((5, 10, 13, 16), 2):
            sheet.write_datetime(row, 0, date(2027, 3, day), shown("dd/mm/yyyy"))
        sheet.merge_range("B3:B4", "Bright stock", book.add_format())
        sheet.write("B5", "SN150", struck)
        sheet.write_rich_string("B6", struck, "SN150", " SN500")
        sheet.write("C3", 2800.25, shown('#,##0 "m3"'))
        sheet.write("C4", 3100)
        sheet.write_formula("C5", "=C4*2", None, 6200)
        sheet.write_formula("C6", "=C5-2*C4", None, 0)
        sheet.write("D3", 0.615, shown("0.0%"))
        sheet.write_formula("D4", "=1/0", None, "#DIV/0!")
        sheet.write("E3", 6.5 / 24, shown("h:mm"))
        sheet.write("E4", 30 / 24, shown("[h]:mm"))
        sheet.write("F3", "Y")
        sheet.write_comment("C4", "Cancelled by phone")
        sheet.set_row(4, None, None, {"hidden": True})
        sheet.set_column("F:F", None, None, {"hidden": True})
        sheet.conditional_format("A3:B4", {"type": "formula", "criteria": '=$F3="N"', "format": struck})
        sheet.conditional_format("C3:C6", {"type": "formula", "criteria": "=$C3>9", "format": shown("0.0")})
        old = book.add_worksheet("Old")
        old.write("A1", "kept")
        old.hide()

    return written(fill, **options)


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts, compression=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression, True, 1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def replaced(data, part, old, new):
    parts = parts_of(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new, 1)})


def ods(rows, styles="", more=""):
    content = (
        f"<office:document-content><office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f'<table:table table:name="Orders">{rows}</table:table>{more}</office:body></office:document-content>'
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def xml_2003(rows, more=""):
    sheet = f'<Worksheet ss:Name="Orders"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook>{sheet}{more}</Workbook>'.encode()


def biff(kind, layout="", *values, tail=b""):
    body = struct.pack(f"<{layout}", *values) + tail
    return struct.pack("<HH", kind, len(body)) + body


def bare_xls(*records):
    """With no container and no styles, as scripts on web servers write it."""
    return biff(0x809, "4H", 0, 0x10, 0, 0) + b"".join(records) + biff(0x0A)


def record(kind, layout="", *values, tail=b""):
    """Of an .xlsb file."""

    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varying(number >> 7)

    body = struct.pack(f"<{layout}", *values) + tail
    return varying(kind) + varying(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _links(**targets):
    base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="{name}" Type="{base}/{name.rstrip("12")}" Target="{to}"/>' for name, to in targets.items()
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{links}</Relationships>'


def xlsb_row(number, hidden=False):
    return record(0, "IIHBBBI", number - 1, 0, 300, 0, 0x10 * hidden, 0, 0)


def xlsb(cells, before=b"", after=b"", stale=False):
    """The styles are: plain, date, cubic metres, percentage, time, duration and struck through."""
    codes = record(44, "H", 164, tail=wide('#,##0 "m3"'))
    fonts = b"".join(record(43, "HHHH4B8xB", 220, bits, 400, 0, 0, 0, 0, 0, 0, tail=wide("Arial")) for bits in (0, 8))
    uses = [(0, 0), (14, 0), (164, 0), (10, 0), (20, 0), (46, 0), (0, 1)]
    styles = [record(47, "5H4BH", 0, code, font, 0, 0, 0, 0, 0, 0, 3) for code, font in uses]
    texts = record(19, "B", 0, tail=wide("Bright stock"))
    texts += record(19, "B", 1, tail=wide("SN150 SN500") + struct.pack("<I4H", 2, 0, 1, 5, 0))
    comment = record(635, "5I16x", 0, 3, 3, 2, 2) + record(637, "B", 0, tail=wide("Cancelled by phone")) + record(636)

    def between(begin, content, layout="", *values):
        return record(begin, layout, *values) + content + record(begin + 1)

    def sheet(rows, before=b"", after=b""):
        return between(129, before + between(145, rows) + after)

    listed = record(156, "II", 0, 1, tail=wide("worksheet1") + wide("Orders"))
    listed += record(156, "II", 1, 2, tail=wide("worksheet2") + wide("Old"))
    main = '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
    parts = {
        "[Content_Types].xml": f'<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">{main}</Types>',
        "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": _links(
            worksheet1="worksheets/sheet1.bin",
            worksheet2="worksheets/sheet2.bin",
            styles="styles.bin",
            sharedStrings="sharedStrings.bin",
        ),
        "xl/workbook.bin": between(131, between(143, listed) + record(157, "IIIdIH", 1, 1, 100, 0.001, 1, stale)),
        "xl/styles.bin": between(
            278,
            between(615, codes, "I", 1)
            + between(611, fonts, "I", 2)
            + between(626, styles[0], "I", 1)
            + between(617, b"".join(styles), "I", len(styles))
            + between(505, record(507, "3H2HB", 0, 0, 1, 29, 5, 1), "I", 1),
        ),
        "xl/sharedStrings.bin": between(159, texts, "II", 2, 2),
        "xl/worksheets/sheet1.bin": sheet(cells, before, after),
        "xl/worksheets/_rels/sheet1.bin.rels": _links(comments="../comments1.bin"),
        "xl/comments1.bin": between(628, between(630, record(632, tail=wide("A"))) + between(633, comment)),
        "xl/worksheets/sheet2.bin": sheet(xlsb_row(1) + record(6, "II", 0, 0, tail=wide("kept"))),
    }
    return zipped(parts)


def binary_orders():
    """`orders()` as .xlsb, which only Excel writes."""

    def text(column, words, style=0):
        return record(6, "II", column, style, tail=wide(words))

    def number(column, value, style=0):
        return record(5, "IId", column, style, value)

    def formula(column, value):
        return record(9, "IIdHIBHI", column, 0, value, 0, 3, 0x1E, int(value), 0)

    packed = record(2, "IIi", 2, 2, 280025 << 2 | 3)
    rows = [
        text(0, "März 润滑油"),
        b"".join(text(*each) for each in enumerate(["Date", "Stream", "Qty", "Yield", "Hours", "Firm"])),
        number(0, 46451, 1) + record(7, "3I", 1, 0, 0) + packed + number(3, 0.615, 3) + number(4, 6.5 / 24, 4)
        + text(5, "Y"),
        number(0, 46456, 1) + record(2, "II", 2, 0, tail=struct.pack("<d", 3100)[4:]) + record(3, "IIB", 3, 0, 7)
        + number(4, 1.25, 5),
        number(0, 46459, 1) + text(1, "SN150", 6) + formula(2, 6200),
        number(0, 46462, 1) + record(7, "3I", 1, 0, 1) + formula(2, 0),
    ]  # fmt: skip
    cells = b"".join(xlsb_row(n, hidden=n == 5) + row for n, row in enumerate(rows, 1))
    merges = record(177, "I", 2) + record(176, "4I", 0, 0, 0, 2) + record(176, "4I", 2, 3, 1, 1) + record(178)
    test = struct.pack("<IBBI", 2, 0x1D, 1, 0)
    rule = record(463, "5I8xH3Ii", 2, 1, 0, 1, 0, 0, len(test), 0, 0, -1, tail=test) + record(464)
    rules = record(461, "7I", 1, 0, 1, 2, 3, 0, 1) + rule + record(462)
    return xlsb(cells, record(390) + record(60, "4IH", 5, 5, 2000, 0, 1) + record(391), merges + rules)


def web_archive(**pages):
    parts = (
        f"--x\nContent-Location: file:///C:/book_files/{name.replace('_', '.')}\n"
        f"Content-Transfer-Encoding: quoted-printable\n"
        f'Content-Type: text/{"css" if name.endswith("css") else "html"}; charset="windows-1252"\n\n'
        f"{quopri.encodestring(text.encode('cp1252', 'xmlcharrefreplace')).decode()}\n"
        for name, text in pages.items()
    )
    return f'MIME-Version: 1.0\nContent-Type: multipart/related;\n\tboundary="x"\n\n{"".join(parts)}--x--\n'.encode()


def every_kind():
    """How to get a sound file of each."""
    return {
        "xlsx": orders,
        "xlsb": binary_orders,
        "libreoffice xlsx": (SAMPLES / "orders.xlsx").read_bytes,
        **{kind: (SAMPLES / f"orders.{kind}").read_bytes for kind in ("xls", "ods", "xml", "html")},
        "mht": lambda: web_archive(a_htm=(SAMPLES / "orders.html").read_text("utf-8")),
        "prn": lambda: (
            "Liftings\nDay  Stream        Qty\n  5  Bright stock  2 800\n 10  润滑油          900\n".encode()
        ),
        "sap": lambda: (
            b"List\n---------------\n|Day|Stream|Qty|\n|---|------|---|\n|  5|SN150 |900|\n|*  |      |900|\n"
        ),
    }
