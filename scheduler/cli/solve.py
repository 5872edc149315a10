"""`blockout solve`."""

import atexit
import gc
import json
from argparse import Namespace
from contextlib import nullcontext

from scheduler.analysis.variants import unsolved
from scheduler.cli.console import ProgressLine, prepare_with_note, show, stop_on_ctrl_c
from scheduler.cli.faults import NO_SCHEDULE, Outcome
from scheduler.cli.inputs import read_cases
from scheduler.cli.outputs import plan_outputs, write_outputs
from scheduler.cli.summary import summary
from scheduler.files.disk import read_bytes
from scheduler.files.schedules import read_plan
from scheduler.solvers.api import solve


def run(args: Namespace, outcome: Outcome) -> None:
    outputs = plan_outputs(args)
    cases = read_cases(args.cases, args)
    if args.start is not None:
        earlier, _ = read_plan(read_bytes(args.start), args.start)
        cases = [(case, earlier) for case, _ in cases]
    prepare_with_note(args.method)
    atexit.register(gc.freeze)  # or Python spends a quarter of a second collecting the compiler's objects as it exits
    with stop_on_ctrl_c() as stop:
        for number, (case, start) in enumerate(cases):
            result, text = unsolved(case, args.method), None
            with outcome.step(args.cases[number]), ProgressLine() as line:
                result = solve(
                    case, time_limit=args.time_limit, method=args.method, start=start, stop=stop, on_progress=line.show
                )
                if args.json:
                    text = json.dumps(result.to_dict())
                else:
                    text = "\n" * bool(number) + summary(result, stopped=stop.is_set())
            if text is None and args.json:  # a case that failed keeps its line, so that the others keep their places
                text = json.dumps(result.to_dict() | {"error": outcome.last_error})
            if text is not None:
                with outcome.step() if args.output else nullcontext():  # files are worth making even if this fails
                    show(text)
            if result.plan is None:
                outcome.worsen(NO_SCHEDULE)
            write_outputs(result, outputs[number], outcome)
