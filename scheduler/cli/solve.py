"""`blockout solve`."""

import atexit
import gc
import json
from argparse import Namespace

from scheduler.cli.console import BAD_INPUT, DONE, NO_SCHEDULE, ProgressLine, prepare_with_note, stop_on_ctrl_c
from scheduler.cli.inputs import read_cases
from scheduler.cli.outputs import plan_outputs, write_outputs
from scheduler.cli.summary import summary
from scheduler.files.disk import read_bytes
from scheduler.files.schedules import read_start
from scheduler.solvers.api import solve
from scheduler.solvers.watch import MethodError


def run(args: Namespace) -> int:
    outputs = plan_outputs(args)
    cases = read_cases(args.cases, args)
    if args.start is not None:
        earlier = read_start(read_bytes(args.start), args.start)
        cases = [(case, earlier) for case, _ in cases]
    prepare_with_note(args.method)
    atexit.register(gc.freeze)  # or Python spends a quarter of a second collecting the compiler's objects as it exits
    status, line = DONE, ProgressLine()
    with stop_on_ctrl_c() as stop:
        for number, (case, start) in enumerate(cases):
            try:
                result = solve(
                    case, time_limit=args.time_limit, method=args.method, start=start, stop=stop, on_progress=line.show
                )
            except MethodError as error:
                raise MethodError(f"{args.cases[number]}: {error}") from None
            finally:
                line.clear()
            if args.json:
                print(json.dumps(result.to_dict()), flush=True)
            else:
                print("\n" * bool(number) + summary(result, stopped=stop.is_set()), flush=True)
            if result.plan is None:
                status = max(status, NO_SCHEDULE)
            if not write_outputs(result, outputs[number]):
                status = BAD_INPUT
    return status
