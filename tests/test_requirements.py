"""pyproject.toml declares what the source imports, and agrees with the versions that are tested."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = {row.name: row.specifier for row in map(Requirement, PROJECT["dependencies"])}
TESTED = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "constraints.txt").read_text("utf-8"), re.MULTILINE))


def imported_packages():
    for path in (ROOT / "app.py", *ROOT.glob("scheduler/**/*.py"), *ROOT.glob("pages/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.split(".")[0]


def test_every_package_that_is_imported_is_declared():
    outside, providers = set(imported_packages()) - {"scheduler", *sys.stdlib_module_names}, packages_distributions()
    extras = {Requirement(text).name for text in PROJECT["optional-dependencies"]["milp"]}
    assert {canonicalize_name(providers[name][0]) for name in outside} <= {*DECLARED, *extras}


def test_the_tested_versions_are_allowed():
    assert [name for name, allowed in DECLARED.items() if TESTED[name] not in allowed] == []


@pytest.mark.parametrize("name", ["numba", "streamlit", "xlrd"])
def test_a_package_whose_internals_are_used_is_held_to_the_tested_minor_version(name):
    major, minor = Version(TESTED[name]).release[:2]
    assert not list(
        DECLARED[name].filter([f"{major}.{minor - 1}.99" if minor else f"{major - 1}.99", f"{major}.{minor + 1}"])
    )


def test_the_xlsxwriter_that_drops_a_seventeenth_digit_is_refused():
    assert "3.2.0" not in DECLARED["xlsxwriter"]
