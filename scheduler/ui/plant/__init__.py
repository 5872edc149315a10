"""The parts of the Plant page."""
