"""Edits to the plant, as functions from one case to another. Each raises CaseError rather than make a bad case."""
