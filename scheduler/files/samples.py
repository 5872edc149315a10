"""The sample cases that come with Blockout."""

from functools import cache

from scheduler.bundled import SAMPLES
from scheduler.files.cases import load_case
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest

BASE_CASE = "case_01"


def sample_keys() -> list[str]:
    return sorted(path.stem for path in SAMPLES.glob("*.json"))


@cache
def sample_case(key: str = BASE_CASE) -> Case:
    """A sample by its file's stem: "case_01" to "case_25" are the paper's. The default is its base case."""
    if key not in sample_keys():
        raise CaseError([Problem("Sample", f"{show(key)} is not a sample. {suggest(key, sample_keys())}")])
    return load_case(SAMPLES / f"{key}.json")
