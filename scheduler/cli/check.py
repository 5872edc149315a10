"""`blockout check`."""

import json
from argparse import Namespace
from dataclasses import asdict

from scheduler.cli.console import show
from scheduler.cli.faults import BROKEN, Outcome
from scheduler.cli.replaying import replayed
from scheduler.cli.summary import check_summary
from scheduler.model.case import format_of


def run(args: Namespace, outcome: Outcome) -> None:
    plan = replayed(args)
    if args.json:
        cost = asdict(plan.cost) if format_of(plan.case) > 1 else plan.cost.to_dict()
        dates = [plan.case.date_of(rule.day) for rule in plan.broken_rules]
        rules = [
            asdict(rule) | {"date": at and at.isoformat()} for rule, at in zip(plan.broken_rules, dates, strict=True)
        ]
        show(json.dumps({"case": plan.case.name, "valid": plan.valid, "cost": cost, "broken_rules": rules}))
    else:
        show(check_summary(plan))
    if not plan.valid:
        outcome.worsen(BROKEN)
