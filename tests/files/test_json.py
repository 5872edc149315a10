import json
import unicodedata

import pytest

from scheduler import load_case
from scheduler.files.case_json import read_json, write_json
from scheduler.files.disk import write_bytes
from scheduler.files.names import safe_file_name
from tests.files.books import AWKWARD, faults, named
from tests.plants import tiny

TEXT = write_json(tiny()).decode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_any_unicode_encoding(encoding):
    case = named(AWKWARD, ["U"])
    assert read_json(write_json(case).decode().encode(encoding), "x.json") == case


def test_an_accent_is_the_same_as_one_character_or_two():
    case = named(["Huilé"], ["U"])
    before, _, after = write_json(case).decode().rpartition("Huilé")
    assert read_json((before + unicodedata.normalize("NFD", "Huilé") + after).encode(), "x.json") == case


@pytest.mark.parametrize(
    ("file_name", "name"), [("plans/March.json", "March"), ("a\tb\udcff .json", "ab"), ("", "Untitled")]
)
def test_the_file_names_a_case_that_has_no_name(file_name, name):
    data = {key: value for key, value in tiny().to_dict().items() if key != "name"}
    assert read_json(json.dumps(data).encode(), file_name).name == name


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (TEXT[:200], "ends too soon"),
        ("// March\n" + TEXT, "line 1, column 1: this is not valid JSON. JSON has no comments"),
        ('{"format": 1,}', "Delete the comma"),
        ("day,stream,quantity", "A single table is loaded over a case"),
        (TEXT.replace('"horizon": 4', '"horizon": 4, "horizon": 5'), '"horizon" is given twice, as 4 and as 5'),
        (TEXT.replace('"horizon": 4', '"horizon": ' + "9" * 5000), "x.json, horizon: inf is not a finite number"),
        (TEXT.replace("250", "NaN"), "x.json, Upliftment 1, quantity: nan is not a finite number"),
        (TEXT.replace("Tiny", "Petité").encode("cp1252"), "line 3: byte 0xE9 is not UTF-8"),
        (TEXT.encode("utf-16")[:-1], "damaged"),
        ("[]", "found a list"),
        (" ", "the file is empty"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_json(content, expected):
    [fault] = faults(read_json, content.encode() if isinstance(content, str) else content, "x.json")
    assert expected in fault


def test_a_missing_file_or_a_folder(tmp_path):
    assert "cannot be read" in faults(load_case, tmp_path / "none.json")[0]
    assert "cannot be read" in faults(load_case, tmp_path)[0]


def test_a_failed_write_spares_the_earlier_file(tmp_path, monkeypatch):
    def disk_fills(path, data):
        with open(path, "wb") as file:
            file.write(data[:1])
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("earlier")
    monkeypatch.setattr("pathlib.Path.write_bytes", disk_fills)
    with pytest.raises(OSError, match="No space"):
        write_bytes(tmp_path / "a", b"later")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "earlier")]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("March plan", "March-plan.pdf"),
        ("=1+1", "1-1.pdf"),
        ("<b>x</b>", "b-x-b.pdf"),
        ("../../etc/x", "etc-x.pdf"),
        ("Huilé 润滑油", "Huilé-润滑油.pdf"),
        ("nul", "nul-case.pdf"),
        ("...", "case.pdf"),
        ("油" * 200, "油" * 40 + ".pdf"),
    ],
)
def test_safe_file_names(text, name):
    assert safe_file_name(text, "pdf") == name
