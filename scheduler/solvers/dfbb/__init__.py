"""The default method: depth-first branch and bound, fed with schedules by annealing. See docs/engine.md."""
