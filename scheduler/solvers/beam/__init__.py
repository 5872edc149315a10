"""Beam search: good schedules for the branch and bound to beat. It proves nothing."""
