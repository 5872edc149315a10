"""The workbook: a whole case on sheets that a planner can edit, with or without its results."""
