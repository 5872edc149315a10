"""What a browser tab is working on: its draft, history, edits and background jobs. Nothing here draws."""
