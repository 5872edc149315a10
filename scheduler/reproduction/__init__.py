"""Runs the methods side by side, and the paper's 25 cases beside its published results."""
