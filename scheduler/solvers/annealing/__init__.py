"""Simulated annealing on runs: good schedules for the branch and bound to beat. It proves nothing."""
