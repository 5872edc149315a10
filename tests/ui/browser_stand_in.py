"""Sends a desk what the browser's outbox would, at moments that a test chooses."""

import secrets

from scheduler.ui.state.edits import receive


class Browser:
    def __init__(self, desk):
        self.desk, self.source, self.waiting = desk, secrets.token_hex(4), []
        self.redraw()

    def redraw(self):
        self.draft, self.clock = self.desk.draft, self.desk.clock.counts
        return self

    def post(self, action, grid, **fields):
        seen = {"grid": grid, "layout": self.draft.grid(grid).layout, "seen": self.clock}
        self.waiting.append({"source": self.source, "number": len(self.waiting) + 1, "action": action} | seen | fields)
        return self

    def enter(self, grid, row, column, *texts):
        return self.post("enter", grid, row=row, column=column, block=[list(map(str, texts))])

    def send(self, desk=None):
        """Every edit so far, as if none had been acknowledged."""
        receive(desk or self.desk, self.waiting)
        return self
