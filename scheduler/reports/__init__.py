"""The report for the morning meeting, as PDF and as HTML."""
