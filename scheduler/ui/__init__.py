"""The dashboard: its state, its background work and the widgets that pages share."""
