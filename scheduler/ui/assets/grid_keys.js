// What each key does in a grid, as in Excel. A key that types is left to the browser: the cell's text is selected.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FAR = Infinity;

// Returns whether the key has been dealt with.
export function press(grid, event) {
  const { key, shiftKey: shift, altKey: alt } = event;
  const control = (event.ctrlKey || event.metaKey) && !alt; // Windows gives AltGr as Ctrl and Alt
  const { row } = grid.cursor;
  const page = grid.cells.data.inView - 1;
  const jump = { Home: [control ? -FAR : 0, -FAR], End: [control ? FAR : 0, FAR], PageUp: [-page, 0], PageDown: [page, 0] }[key];
  const arrow = ARROWS[key]?.map((step) => (control && step ? step * FAR : step));

  if (key === "Tab") return grid.tab(shift ? -1 : 1);
  if (key === "Enter" && control && grid.editing) grid.fill();
  else if (key === "Enter") grid.enterKey(shift ? -1 : 1);
  else if (key === "Escape" || (grid.editing && control && key === "z")) grid.cancel();
  else if (key === "F2") grid.amend();
  else if (key === "ArrowDown" && alt) grid.pick();
  else if (grid.editing && (grid.editing.amending ? !arrow?.[0] : !arrow)) return false; // the key is the caret's
  else if ((arrow || jump) && !alt) move(grid, arrow ?? jump, shift);
  else if (key === "Delete" || (key === "Backspace" && grid.several)) grid.clear();
  else if (key === " " && shift) grid.select([0, FAR].map((column) => ({ row, column })));
  else if (control) return shortcut(grid, key.toLowerCase(), shift);
  else return false;
  return true;
}

function move(grid, [down, across], extending) {
  const { row, column } = extending ? grid.corners[1] : grid.cursor;
  grid[extending ? "extend" : "go"]({ row: row + down, column: column + across });
}

function shortcut(grid, key, shift) {
  if (key === "a") grid.select([{ row: 0, column: 0 }, { row: grid.cells.rows.length - 1, column: FAR }]);
  else if (key === "d") grid.fillDown();
  else if (key === "z" || key === "y") grid.send({ action: key === "z" && !shift ? "undo" : "redo" });
  else if (key === "-" && grid.cells.data.listed) grid.remove(grid.range.top, grid.range.bottom);
  else return false;
  return true;
}
