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
from tests.plants import tiny

MB = 2**20
# Processor time, unlike the clock, does not run on while a loaded machine serves others.
CAPPED = """
import json, resource, signal, sys
from pathlib import Path
import scheduler.files.cells.xlsx
from scheduler import CaseError, load_case, sample_case
from scheduler.files.disk import read_bytes
from scheduler.files.imports import import_table

held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 400 * 2**20,) * 2)
for path in sorted(Path(sys.argv[1]).iterdir()):
    signal.setitimer(signal.ITIMER_PROF, 20)
    try:
        import_table(sample_case(), "upliftments", read_bytes(path), "x") if path.suffix == ".csv" else load_case(path)
        said = "accepted"
    except CaseError as error:
        said = str(error)
    print(json.dumps([path.name, said]), flush=True)
"""


def rewritten(part, old, new, compression=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(write_workbook(tiny()))) as source,
        zipfile.ZipFile(file, "w", compression, True, 1) as out,
    ):
        for name in source.namelist():
            assert name != part or old in source.read(name)
            out.writestr(name, source.read(name).replace(old, new, 1) if name == part else source.read(name))
    return file.getvalue()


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
    plant, head, bomb = tiny().to_dict(), b"day,stream,qty\n", sheet_with(b" " * 60 * MB)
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
        "columns.csv": (head + b"1," * 300, "limit of 200 columns"),
        "cell.csv": (head + b"1,IO," + b"9" * 9 * MB, "characters in a cell"),
        "faults.csv": (head + b"x,Lube,y\n" * 10_000, "there are more faults"),
        "bomb.xlsx": (bomb, "limit of 50 MB when unpacked"),
        "understated.xlsx": (understated(bomb), "damaged"),
        "bzip2.xlsx": (rewritten("", b"", b"", zipfile.ZIP_BZIP2), "damaged"),
        "cells.xlsx": (sheet_with(b"<row>" + b"<c/>" * 3_000_000 + b"</row>"), "limit of 300,000 cells"),
        "deep.xlsx": (sheet_with(b"<a>" * 2_000_000), "limit of 300,000 cells"),
        "corner.xlsx": (sheet_with(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "limit of 200 columns"),
        "styles.xlsx": (rewritten("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 500_000 + b"</cellXfs>"), "styles"),
        "sheets.xlsx": (rewritten("xl/workbook.xml", b"</sheets>", sheets + b"</sheets>"), "limit of 100 sheets"),
        "entities.xlsx": (rewritten("xl/sharedStrings.xml", b"<sst", laughs), "damaged"),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_oversized_files_are_refused_under_the_caps(tmp_path):
    files = oversized()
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
    rows = b"".join(b'<row r="%d"><c r="A%d"><v>%d</v></c></row>' % (n, n, n) for n in range(7, 18))
    data = rewritten("xl/worksheets/sheet5.xml", b"</sheetData>", rows + b"</sheetData>")
    assert faults(read_case, data, "x") == ['x, sheet "Streams": found 13 streams. Give from 1 to 12.']


def test_a_million_rows_of_bare_separators_do_no_harm():
    assert len(load("upliftments", "day,stream,qty\r\n1,IO,5\r\n" + ",,\r\n" * 1_048_574).case.upliftments) == 1
