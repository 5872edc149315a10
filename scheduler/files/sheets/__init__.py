"""Reading tables as planners keep them: in CSV files, in workbooks, or pasted."""
