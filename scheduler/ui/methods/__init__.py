"""The parts of the page of the paper's methods."""
