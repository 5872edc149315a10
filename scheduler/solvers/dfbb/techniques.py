"""A switch for each technique, so that it can be tested, and measured, against the search without it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Techniques:
    merging: bool = True
    dominance: bool = True
    look_ahead: bool = True
    windows: bool = True
    estimate: bool = True
    unit_alone: bool = True
    upstream_shortfall: bool = True
    narrowing: bool = True
    ceilings: bool = True
    beam: bool = True
    annealing: bool = True
    tidying: bool = True
    memo_bytes: int = 500 * 2**20
    patience: int = 12_000
    """Steps of plain search before the heavier techniques start. Tests lower it, to reach those on small cases."""
