// An editable table. Its cursor and whatever is being typed live here, in the browser, and no redraw touches them.
// Each finished edit goes to the outbox as raw text, and is shown from here until the server's rows include it.

import { readBlock, writeBlock } from "./clipboard.js";
import { Cells } from "./grid_cells.js";
import { press } from "./grid_keys.js";
import { View } from "./grid_view.js";
import { habits } from "./locale.js";
import { arrived, post, waitingFor } from "./outbox.js";

const MOVING_MS = 1000; // how long Streamlit may take between removing a grid and putting it somewhere else
const grids = new Map();
let current = null; // the grid that has the keyboard

export default function ({ data, parentElement }) {
  if (!grids.has(data.key)) grids.set(data.key, new Grid(data.key));
  const grid = grids.get(data.key);
  if (grid.view.root.parentElement !== parentElement) grid.attach(parentElement);
  grid.update(data);
  return () => setTimeout(() => grid.view.root.closest(".stApp") || grid.retire(), MOVING_MS);
}

class Grid {
  cursor = { row: 0, column: 0 };
  corners = [this.cursor, this.cursor]; // of the selection, which holds the cursor; Shift moves the second
  editing = null; // or {data, amending}: what the grid showed when typing began, and whether arrows move the caret
  tabbedFrom = null; // the column to which Enter returns

  constructor(key) {
    this.key = key;
    this.edits = waitingFor(key);
    this.view = new View(key);
    const on = (type, act) => this.view.scroller.addEventListener(type, act.bind(this));
    on("keydown", this.keyPressed);
    on("input", this.typed);
    on("compositionstart", this.begin);
    on("mousedown", this.pointed);
    on("beforeinput", (event) => event.inputType.startsWith("history") && event.preventDefault()); // it spans all cells
    on("mousemove", (event) => this.dragging && event.buttons && spotOf(event) && this.extend(spotOf(event), false));
    on("dblclick", (event) => spotOf(event) && !this.editing && this.amend());
    on("focusin", (event) => this.focused(spotOf(event)));
    on("copy", this.copy);
    on("cut", this.copy);
    on("paste", this.paste);
    on("scroll", () => ((this.scroll = [this.view.scroller.scrollLeft, this.view.scroller.scrollTop]), this.draw()));
    this.view.root.addEventListener("click", (event) => this.clicked(event));
  }

  get input() {
    return this.view.input(this.cursor);
  }

  get range() {
    const [rows, columns] = ["row", "column"].map((axis) => this.corners.map((corner) => corner[axis]).sort((a, b) => a - b));
    return { top: rows[0], bottom: rows[1], left: columns[0], right: columns[1] };
  }

  get several() {
    const { top, bottom, left, right } = this.range;
    return top < bottom || left < right;
  }

  // A list ends in a blank row, for adding to it.
  get count() {
    return this.cells.data.listed ? Math.max(this.cells.rows.length, this.cursor.row) + 1 : this.cells.rows.length;
  }

  attach(parent) {
    parent.append(this.view.root);
    if (this.scroll) this.view.scroller.scrollTo(...this.scroll);
    if (current === this) this.input?.focus({ preventScroll: true });
  }

  update(data) {
    const shape = (of) => JSON.stringify([of.columns.map(({ key, kind }) => key + kind), of.listed || of.rows.length]);
    if (this.editing && shape(data) !== shape(this.editing.data)) this.commit(); // its cell is about to go
    if (this.editing && data.layout === this.editing.data.layout && String(data.rows) === String(this.cells.data.rows)) this.editing.data = data;
    this.edits = this.edits.filter((edit) => !arrived(edit, data.clock));
    this.cells = new Cells(data, this.edits);
    [this.cursor, ...this.corners] = [this.cursor, ...this.corners].map((spot) => this.within(spot));
    this.draw();
    if (current === this && document.activeElement === document.body) this.input.focus({ preventScroll: true });
  }

  draw() {
    this.view.draw(this.cells, this);
    if (!this.editing && document.activeElement === this.input) this.input.select(); // so that typing replaces it
  }

  within({ row, column }) {
    const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
    const { columns } = this.cells;
    return { row: clamp(row, 0, this.count - 1), column: clamp(column, +(columns[0].kind === "label"), columns.length - 1) };
  }

  // Moving

  // Nothing scrolls under the pointer: `reveal` is for the keyboard.
  select(corners, { cursor = corners[0], reveal = cursor } = {}) {
    this.commit();
    [this.cursor, ...this.corners] = [cursor, ...corners].map((spot) => this.within(spot));
    this.tabbedFrom = null;
    if (reveal) this.view.scrollToRow(this.within(reveal).row);
    this.draw();
    this.input.focus({ preventScroll: true });
    if (reveal) this.view.input(this.within(reveal))?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  go(spot, reveal = true) {
    this.select([spot, spot], { reveal: reveal && spot });
  }

  extend(spot, reveal = true) {
    this.select([this.corners[0], spot], { reveal: reveal && spot });
  }

  // Within a selection, Enter and Tab go from cell to cell and round again.
  walk(step, downwards) {
    const rows = this.block((row, column) => ({ row, column }));
    const spots = (downwards ? rows[0].map((_, across) => rows.map((row) => row[across])) : rows).flat();
    const at = spots.findIndex(({ row, column }) => row === this.cursor.row && column === this.cursor.column);
    this.select(this.corners, { cursor: spots.at((at + step) % spots.length) });
    return true;
  }

  enterKey(step) {
    if (this.several) this.walk(step, true);
    else this.go({ row: this.cursor.row + step, column: this.tabbedFrom ?? this.cursor.column });
  }

  // Past the first or the last cell, Tab leaves the grid.
  tab(step) {
    if (this.several) return this.walk(step, false);
    this.commit();
    const open = (row) => this.cells.columns.flatMap((_, column) => (this.cells.open(row, column) ? [column] : [])).sort((a, b) => (a - b) * step);
    const ahead = open(this.cursor.row).find((column) => (column - this.cursor.column) * step > 0);
    const [row, from] = [this.cursor.row + (ahead === undefined ? step : 0), this.tabbedFrom ?? this.cursor.column];
    if (row < 0 || row >= this.count) return false;
    this.go({ row, column: ahead ?? open(row)[0] });
    this.tabbedFrom = ahead === undefined ? null : from;
    return true;
  }

  focused(spot) {
    current = this;
    if (spot && (spot.row !== this.cursor.row || spot.column !== this.cursor.column)) this.go(spot);
    else this.draw();
  }

  leave() {
    this.commit();
    if (current === this) current = null;
  }

  retire() {
    this.leave();
    this.view.root.remove();
  }

  // Editing

  begin() {
    current = this; // a chart takes clicks without taking the keyboard
    this.editing ??= { data: this.cells.data, amending: false };
    this.view.root.classList.add("editing");
  }

  amend() {
    if (this.input.readOnly || this.input.type !== "text") return;
    if (!this.editing) this.input.setSelectionRange(this.input.value.length, this.input.value.length);
    this.begin();
    this.editing.amending = true;
  }

  cancel() {
    this.editing = null;
    this.go(this.cursor);
  }

  commit() {
    if (!this.editing) return;
    const { data } = this.editing;
    this.editing = null;
    this.enter(this.cursor, [[this.input.value]], {}, data);
  }

  send(fields, data = this.cells.data) {
    this.edits.push(post({ grid: this.key, layout: data.layout, seen: data.clock, wide: data.wide, ...habits, ...fields }));
    this.cells = new Cells(this.cells.data, this.edits);
    this.draw();
  }

  enter({ row, column }, block, fields = {}, data = this.cells.data) {
    const { key, heading } = data.columns[column];
    const place = `${data.title} (${data.named ? data.rows[row][0] : `row ${row + 1}`}, ${heading})`;
    this.send({ action: "enter", row, column: key, place, block, ...fields }, data);
  }

  // The selected block, with `text(row, column)` in each cell.
  block(text, { top, bottom, left, right } = this.range) {
    const span = (first, last) => Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
    return span(top, bottom).map((row) => span(left, right).map((column) => text(row, column)));
  }

  put(text, range = this.range) {
    this.enter({ row: range.top, column: range.left }, this.block(text, range));
  }

  clear() {
    this.put(() => "");
  }

  fill() {
    const text = this.input.value;
    this.editing = null;
    this.put(() => text);
  }

  fillDown() {
    const { range } = this;
    const from = range.top - (range.top === range.bottom);
    if (from >= 0) this.put((_, column) => this.cells.copied(from, column), { ...range, top: from + 1 });
  }

  remove(top, last) {
    this.commit();
    const range = { top, bottom: Math.min(last, this.cells.rows.length - 1), left: 0, right: this.cells.columns.length - 1 };
    if (top > range.bottom) return;
    this.send({ action: "remove", row: top, place: this.cells.data.title, block: this.block((row, column) => this.cells.text(row, column), range) });
    this.go({ row: top, column: this.cursor.column }, false);
  }

  pick() {
    this.view.picker?.showPicker?.();
  }

  // Events

  keyPressed(event) {
    if (event.isComposing || event.keyCode === 229) return;
    if (event.target === this.view.picker) this.input.focus({ preventScroll: true });
    if (press(this, event)) event.preventDefault();
  }

  typed({ target, inputType }) {
    if (target === this.view.picker || target.type === "checkbox") {
      this.editing = null;
      this.enter(this.cursor, [[target.type === "checkbox" ? (target.checked ? "yes" : "no") : target.value]]);
      if (target !== this.view.calendar) this.go(this.cursor);
      return;
    }
    this.begin();
    const start = target.value.toLowerCase();
    const names = this.cells.choices(this.cursor.row, this.cursor.column).filter((name) => name.toLowerCase().startsWith(start));
    if (inputType === "insertText" && names.length === 1 && target.selectionStart === start.length) {
      target.value = names[0];
      target.setSelectionRange(start.length, names[0].length);
    }
  }

  pointed(event) {
    const spot = spotOf(event);
    if (event.target === this.view.list || event.target === this.view.scroller || (this.editing && event.target === this.input)) return;
    if (event.button && spot && event.target.parentElement.ariaSelected === "true") return; // the menu can then copy it
    event.preventDefault();
    this.dragging = Boolean(spot);
    const label = event.target.closest("[role=rowheader]")?.parentElement.ariaRowIndex;
    if (label) this.select([0, Infinity].map((column) => ({ row: label - 2, column })), { reveal: false });
    else if (spot) event.shiftKey ? this.extend(spot, false) : this.go(spot, false);
  }

  clicked({ target, detail: clicks }) {
    const { action } = target;
    if (clicks > 1) return; // the first click has put something else under the pointer
    if (target === this.view.calendar) this.pick();
    else if (target.matches(".grid-remove")) this.remove(+target.dataset.row, +target.dataset.row);
    else if (target.matches("button") && action) {
      this.go(action.discard ? this.cursor : action);
      if (action.discard) this.send({ action: "discard" });
      else if (action.text) this.enter(action, [[action.text]], { confirmed: true });
    }
  }

  copy(event) {
    if (this.editing) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", writeBlock(this.block((row, column) => this.cells.copied(row, column))));
    if (event.type === "cut") this.clear();
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const block = readBlock(text);
    const single = block.length === 1 && block[0].length === 1;
    if (this.editing && single) return;
    event.preventDefault();
    if (!text) return;
    this.editing = null;
    if (single) this.put(() => block[0][0]);
    else this.enter({ row: this.range.top, column: this.range.left }, block);
  }
}

function spotOf({ target }) {
  const { row, column } = target.dataset ?? {};
  return column === undefined ? null : { row: +row, column: +column };
}

// An edit ends when the planner turns to something else, and so before that something's click is sent.
for (const type of ["pointerdown", "focusin"]) {
  addEventListener(type, (event) => current?.view.scroller.contains(event.target) || current?.leave(), true);
}
addEventListener("pointerup", () => current && (current.dragging = false), true);
addEventListener("beforeunload", (event) => current?.editing && event.preventDefault());
addEventListener("pagehide", () => current?.commit());
// While Streamlit moves a grid, the grid is out of the page. It waits out of sight, so that no key is lost.
addEventListener(
  "keydown",
  (event) => {
    if (!current || current.view.root.isConnected) return;
    current.attach(document.body);
    current.keyPressed(event);
  },
  true,
);
