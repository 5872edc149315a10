"""The solver to compare with."""

import json
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from scheduler import Case, save_case, solve


@dataclass(frozen=True)
class Answer:
    status: str
    seconds: float
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True)
class Peer:
    """A command that is given a case file and whole seconds, and prints a JSON line with status, seconds, cost and
    lower_bound as `blockout solve --json` does. The default is Blockout's own milp method, which runs CP-SAT."""

    command: str | None = None

    def solve(self, case: Case, seconds: int) -> Answer:
        if self.command is None:
            line = solve(case, method="milp", time_limit=seconds).to_dict()
        else:
            with tempfile.TemporaryDirectory() as folder:
                save_case(case, path := Path(folder) / "case.json")
                words = [*shlex.split(self.command), str(path), str(seconds)]
                line = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
        return Answer(line["status"], line["seconds"], line["cost"] and line["cost"]["total"], line.get("lower_bound"))
