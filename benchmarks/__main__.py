"""Measure the scheduler and print Markdown tables, checking known optima on the way.

    python -m benchmarks [SUITE ...] [--peer-every N]

Run it on an idle machine. The peer is CP-SAT, through `--method milp`, and takes much of the time.
"""

import argparse
import platform
from collections.abc import Callable
from functools import partial
from time import perf_counter

from benchmarks import beyond, holding, limits, rivalry, techniques
from benchmarks.optima import BEST_KNOWN
from scheduler.solvers.api import prepare
from scheduler.solvers.machine import cores

WITH_PEER: dict[str, Callable[[int], None]] = {
    "paper": rivalry.paper,
    "changeover": rivalry.changeover,
    "months": rivalry.months,
    **{kind: partial(beyond.stored, kind) for kind in BEST_KNOWN},
    "no-idling": rivalry.no_idling,
}
ALONE = {
    "proofs": techniques.proofs,
    "generated": beyond.generated,
    "re-solving": beyond.re_solving,
    "margins": holding.margins,
    "techniques": techniques.on_chains,
    "site-techniques": techniques.on_sites,
    "growth": limits.growth,
    "stopping": limits.stopping,
    "memory": limits.memory,
    "start-up": limits.start_up,
}


def main() -> None:
    names = [*WITH_PEER, *ALONE]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of: {', '.join(names)} (default: all)")
    parser.add_argument("--peer-every", type=int, default=1, metavar="N", help="give the peer only every Nth case")
    args = parser.parse_args()
    if unknown := set(args.suites) - set(names):
        parser.error(f"unknown suite {', '.join(sorted(unknown))}. Use any of: {', '.join(names)}")
    if args.peer_every < 1:
        parser.error("--peer-every takes a whole number of 1 or more")
    suites: dict[str, Callable[[], None]] = {name: partial(run, args.peer_every) for name, run in WITH_PEER.items()}
    suites.update(ALONE)
    prepare()
    print(f"Python {platform.python_version()} on {platform.machine()}, {cores()} cores")
    for name in args.suites or names:
        print(f"\n## {name}\n", flush=True)
        began = perf_counter()
        suites[name]()
        print(f"\nThe suite took {perf_counter() - began:.0f} s.")


if __name__ == "__main__":
    main()
