"""Saved scenarios and working drafts, in SQLite."""
