"""Questions that a planner asks of a plan, each answered by a plain function."""
