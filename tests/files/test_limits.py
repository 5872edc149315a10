"""Past a limit comes a clear refusal, in a process whose memory and processor time are capped."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from scheduler import Upliftment
from scheduler.files.case_json import write_json
from scheduler.files.workbook.write import write_workbook
from tests.files.books import faults, load, named, read_case
from tests.files.cells.writing import (
    SAMPLES,
    bare_xls,
    biff,
    ods,
    parts_of,
    record,
    replaced,
    xlsb,
    xlsb_row,
    xml_2003,
    zipped,
)
from tests.plants import tiny

MB = 2**20
# Processor time, unlike the clock, does not run on while a loaded machine serves others.
CAPPED = """
import json, resource, signal, sys
from pathlib import Path
from scheduler import CaseError, load_case, sample_case
from scheduler.files.cells.opening import open_book
from scheduler.files.disk import read_bytes
from scheduler.files.imports import import_table

def read(path):
    if path.suffix == ".csv":
        import_table(sample_case(), "upliftments", read_bytes(path), "x")
    elif path.suffix in (".json", ".xlsx"):
        load_case(path)
    else:
        book = open_book(read_bytes(path), "x")
        for error in filter(None, [book.sheet(title).cut_short for title in book.titles]):
            raise error

held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 400 * 2**20,) * 2)
for path in sorted(Path(sys.argv[1]).iterdir()):
    signal.setitimer(signal.ITIMER_PROF, 20)
    try:
        read(path)
        said = "accepted"
    except CaseError as error:
        said = str(error)
    print(json.dumps([path.name, said]), flush=True)
"""


def rewritten(part, old, new):
    return replaced(write_workbook(tiny()), part, old, new)


def sheet_with(xml):
    return rewritten("xl/worksheets/sheet3.xml", b"</sheetData>", xml + b"</sheetData>")


def understated(data):
    """The archive's directory claims that its largest part is small."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = max(part.file_size for part in archive.infolist())
    return data.replace(size.to_bytes(4, "little"), (1000).to_bytes(4, "little"))


def case_with(**changes):
    return json.dumps(tiny().to_dict() | changes).encode()


def oversized():
    plant, head, bomb = tiny().to_dict(), b"day,stream,qty\n", sheet_with(b" " * 101 * MB)
    laughs = b'<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;">]><sst'
    sheets = b"".join(b'<sheet name="s%d" sheetId="%d" r:id="rId1"/>' % (n, n + 20) for n in range(200))
    return {
        "big.json": (b" " * 11 * MB, "limit of 10 MB"),
        "deep.json": (b"[" * 100_000, "nested over 16 deep"),
        "many.json": (b"[" + b"{}," * 3_000_000 + b"0]", "over 500,000 values"),
        "quotes.json": (b'"' + b'\\"' * 2_000_000, "ends too soon"),
        "name.json": (case_with(name="é" * MB), "Shorten it to 200"),
        "streams.json": (case_with(streams=plant["streams"] * 7), "the limit is 12"),
        "units.json": (case_with(units=plant["units"] * 9), "the limit is 8"),
        "days.json": (case_with(horizon=367), "from 1 to 366"),
        "rows.json": (case_with(upliftments=plant["upliftments"] * 10_001), "the limit is 10,000"),
        "tonnes.json": (case_with(upliftments=[{"day": 1, "stream": "A", "quantity": 1e308}]), "is too large"),
        "big.csv": (head + b"1,IO,5\n" * 2 * MB, "limit of 10 MB"),
        "lines.csv": (head + b"\n" * 9 * MB + b"1,IO,5", "limit of 20,000 rows"),
        "rows.csv": (head + b"1,IO,5\n" * 10_001, "the limit is 10,000"),
        "more-rows.csv": (head + b"1,IO,5\n" * 100_000, "limit of 20,000 rows"),
        "cells.csv": (head + b"," * 9 * MB + b"1", "limit of 300,000 cells"),
        "columns.csv": (head + b"1," * 500, "limit of 400 columns"),
        "cell.csv": (head + b"1,IO," + b"9" * 9 * MB, "characters in a cell"),
        "faults.csv": (head + b"1,IO,y\n" * 2000, "there are more faults"),
        "bomb.xlsx": (bomb, "limit of 100 MB when unpacked"),
        "understated.xlsx": (understated(bomb), "damaged"),
        "bzip2.xlsx": (zipped(parts_of(write_workbook(tiny())), zipfile.ZIP_BZIP2), "damaged"),
        "cells.xlsx": (sheet_with(b"<row>" + b"<c/>" * 3_000_000 + b"</row>"), "limit of 300,000 cells"),
        "deep.xlsx": (sheet_with(b"<a>" * 2_000_000), "damaged"),
        "corner.xlsx": (sheet_with(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "limit of 400 columns"),
        "text.xlsx": (sheet_with(b"<row><c><v>" + b"1" * 3 * MB + b"</v></c></row>"), "damaged"),
        "styles.xlsx": (rewritten("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 410_000 + b"</cellXfs>"), "styles"),
        "sheets.xlsx": (rewritten("xl/workbook.xml", b"</sheets>", sheets + b"</sheets>"), "limit of 100 sheets"),
        "entities.xlsx": (rewritten("xl/sharedStrings.xml", b"<sst", laughs), "damaged"),
    }


def small_but_vast():
    """Files of the other kinds that claim, repeat or span far more than they hold."""

    def ods_row(cell="", row="", text="x"):
        content = f"<table:table-cell {cell}><text:p>{text}</text:p></table:table-cell>"
        return f"<table:table-row {row}>{content}</table:table-row>"

    across, down = 'table:number-columns-repeated="{}"'.format, 'table:number-rows-repeated="{}"'.format
    xls, ole_end = (SAMPLES / "orders.xls").read_bytes(), b"\xfe\xff\xff\xff"
    corners = (biff(0x203, "3Hd", row, 255, 0, 1) for row in range(65_536))
    laughs = b'<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;">]><Workbook>'
    return {
        "across.ods": (ods(ods_row(across(10**9))), "limit of 400 columns"),
        "down.ods": (ods(ods_row(across(399), down(10**9))), "limit of 300,000 cells"),
        "text.ods": (ods(ods_row(across(399), down(99), "x" * MB)), "12,000,000 characters"),
        "spaces.ods": (ods(ods_row(text='a<text:s text:c="999999999"/>b')), "accepted"),
        "span.ods": (ods(ods_row('table:number-rows-spanned="999999999"')), "accepted"),
        "sheets.ods": (ods("", more="<table:table/>" * 1000), "limit of 100 sheets"),
        "bomb.ods": (ods(" " * 101 * MB), "limit of 100 MB"),
        "corner.xlsb": (xlsb(xlsb_row(2**20) + record(5, "IId", 399, 0, 1)), "accepted"),
        "length.xlsb": (xlsb(xlsb_row(1) + record(6, "IIi", 0, 0, 2**31 - 1)), "damaged"),
        "record.xlsb": (xlsb(b"\x06\xff\xff\xff\x7f"), "damaged"),
        "rectangle.xls": (bare_xls(*corners), "limit of 20,000 rows"),
        "loop.xls": (xls[:512] + xls[512:].replace(ole_end, bytes([3, 0, 0, 0])), "damaged"),
        "tables.xls": (xls[:44] + b"\xff\xff\xff\x7f" + xls[48:68] + bytes(4) + xls[72:], "accepted"),
        "entities.xml": (xml_2003("").replace(b"<Workbook>", laughs), "damaged"),
        "span.xml": (
            xml_2003('<Row ss:Span="999999999" ss:Hidden="1"><Cell ss:MergeDown="999999999"/></Row>'),
            "accepted",
        ),
        "span.html": (b"<table>" + b"<tr><td rowspan=999999 colspan=999999>x" * 1000 + b"</table>", "limit of"),
        "deep.html": (b"<table><tr><td>" * 100_000, "damaged"),
        "tag.html": (b"<table><tr><td>" + b"<a b='" * MB, "damaged"),
        "parts.mht": (b"Content-Type: multipart/related; boundary=x\n\n" + b"--x\n\n" * MB, "damaged"),
        "heading.mht": (b"Content-Type: text/html; " + b'a="b;' * MB, "damaged"),
        "picture.html": (b'<html><img src="data:,' + b"A" * MB + b'"><table><tr><td>1</table>', "accepted"),
        "line.prn": (b"a  b\n1  2\n" + b"1  " * 3 * MB, "characters in a line"),
        "bars.txt": (b"|a|b|\n" * 100_000, "limit of 20,000 rows"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_oversized_files_are_refused_under_the_caps(tmp_path):
    files = oversized() | small_but_vast()
    for name, (data, _) in files.items():
        (tmp_path / name).write_bytes(data)
    done = subprocess.run([sys.executable, "-c", CAPPED, tmp_path], capture_output=True, text=True)
    said = dict(map(json.loads, done.stdout.splitlines()))
    assert done.returncode == 0, f"after {list(said)}: {done.stderr}"
    assert {name: said[name][:200] for name, (_, expected) in files.items() if expected not in said[name]} == {}
    assert len(said["faults.csv"].splitlines()) == 201


def test_a_case_at_the_limits_is_read():
    case = named([f"S{i}" for i in range(12)], [f"U{j}" for j in range(8)], horizon=366)
    case = replace(case, upliftments=[Upliftment(1 + n % 366, f"S{n % 12}", 10**9 - n) for n in range(10_000)])
    assert read_case(write_json(case), "x")[0] == read_case(write_workbook(case), "x")[0] == case


def test_a_thirteenth_stream_in_a_workbook():
    rows = b"".join(b'<row r="%d">%b</row>' % (n, b"<c><v>%d</v></c>" % n * 4) for n in range(7, 18))
    data = rewritten("xl/worksheets/sheet5.xml", b"</sheetData>", rows + b"</sheetData>")
    assert faults(read_case, data, "x") == ['x, sheet "Streams": found 13 streams. Give from 1 to 12.']


def test_a_million_rows_of_bare_separators_do_no_harm():
    assert len(load("upliftments", "day,stream,qty\r\n1,IO,5\r\n" + ",,\r\n" * 1_048_574).case.upliftments) == 1
