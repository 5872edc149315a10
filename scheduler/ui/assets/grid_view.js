// Draws a grid. Each cell is an input that lasts through every redraw, so focus, caret and scroll stay where they are.

import { NARROW, WIDEST, inTwoLines, linesOf, nameShown, shortForm, widthOf } from "./grid_names.js";
import { localised } from "./locale.js";

const ROW = 28; // pixels; grid.css has the same
const SPARE_ROWS = 12; // drawn beyond those in view
const FAULTS_LISTED = 5;
const NAMES = ["label", "text", "stream", "unit", "choice"]; // the kinds of column that hold words
const HEADING_LINES = 3; // if a narrow column would need more, a heading takes its short form

const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
// Writing even the same value would move a caret, or cost a layout.
const update = (target, properties) => {
  for (const [name, value] of Object.entries(properties)) if (target[name] !== value) target[name] = value;
};

export class View {
  constructor(key) {
    this.key = key;
    this.rows = new Map();
    this.head = make("div", { className: "grid-row grid-head", role: "row", ariaRowIndex: "1" });
    this.body = make("div", { className: "grid-body", role: "rowgroup" });
    this.scroller = make("div", { className: "grid-scroller", role: "grid", tabIndex: -1, ariaMultiSelectable: "true" }, this.head, this.body);
    this.faults = make("div", { className: "grid-faults", role: "status" });
    this.root = make("div", { className: "grid" }, this.scroller, this.faults);
    this.list = make("select", { className: "grid-picker", tabIndex: -1, ariaLabel: "Choose from the list" });
    this.calendar = make("input", { className: "grid-picker", type: "date", tabIndex: -1, ariaLabel: "Choose from the calendar" });
  }

  input({ row, column }) {
    return this.rows.get(row)?.children[column]?.firstElementChild;
  }

  scrollToRow(row) {
    const room = this.scroller.clientHeight - this.head.offsetHeight;
    this.scroller.scrollTop = Math.min(row * ROW, Math.max(this.scroller.scrollTop, (row + 1) * ROW - room));
  }

  // `count` rows are shown. The cursor's cell is left alone while it is being edited.
  draw(cells, { count, cursor, range, editing }) {
    if (cells.data !== this.data) this.drawFrame(cells);
    if (cells !== this.cells) this.drawFaults(cells);
    [this.cells, this.data] = [cells, cells.data];
    update(this.scroller, { ariaRowCount: String(count + 1) });
    update(this.body.style, { height: `${count * ROW}px` });
    this.root.classList.toggle("editing", Boolean(editing));
    const top = count > SPARE_ROWS ? Math.floor(this.scroller.scrollTop / ROW) : 0;
    const wanted = new Set([cursor.row]);
    for (let row = Math.max(0, top - SPARE_ROWS); row < Math.min(count, top + cells.data.inView + SPARE_ROWS); row++) wanted.add(row);
    for (const [row, element] of this.rows) if (!wanted.has(row)) this.rows.delete(row), element.remove();
    for (const row of wanted) {
      const element = this.rows.get(row) ?? this.addRow(row);
      element.classList.toggle("grid-new", row >= cells.rows.length);
      cells.columns.forEach((_, column) => {
        const active = row === cursor.row && column === cursor.column;
        const selected = range.top <= row && row <= range.bottom && range.left <= column && column <= range.right;
        this.drawCell(element.children[column], row, column, active, selected, active && editing);
      });
    }
    this.placePicker(cursor);
  }

  drawFrame(cells) {
    const { columns, title, listed, inView } = cells.data;
    const shape = JSON.stringify(columns.map(({ key, kind }) => [key, kind]));
    if (shape !== this.shape) this.rows.clear(), this.body.replaceChildren();
    this.shape = shape;
    const widths = columns.map((_, column) => this.widths(cells, column));
    const texts = columns.map(({ heading }) => (linesOf(heading, NARROW) > HEADING_LINES ? shortForm(cells.data, heading) : heading));
    const heading = ({ heading, hint, kind }, column) =>
      make("div", { role: "columnheader", className: `grid-${kind}`, title: hint ? `${heading}\n${hint}` : heading }, make("span", {}, texts[column]));
    this.head.replaceChildren(...columns.map(heading));
    const lines = Math.max(4, ...texts.map((text, column) => linesOf(text, widths[column][0])));
    const sum = (side) => widths.reduce((total, pair) => total + pair[side], listed ? 24 : 0);
    const template = widths.map(([least, , share]) => `minmax(${least}px, ${share}fr)`).join(" ") + (listed ? " 24px" : "");
    const sizes = `--columns: ${template}; --least: ${sum(0)}px; --most: ${sum(1) + 16}px; --rows: ${inView}; --lines: ${lines}`;
    if (sizes !== this.sizes) this.root.style.cssText = this.sizes = sizes;
    update(this.scroller, { ariaLabel: title });
  }

  // The least and the most that a column takes, and its share of what is spare. A long name or heading must not push
  // the figures out of sight, but names that would wrap have the first call on spare room.
  widths(cells, column) {
    const { kind, heading, choices, extra, if_empty } = cells.columns[column];
    const widest = (texts, measure = widthOf) => Math.max(0, ...[...new Set(texts)].map((text) => measure(text)));
    const stored = cells.rows.slice(0, 200).map((_, row) => cells.shown(column, cells.value(row, column)));
    const picker = choices.length || (kind === "day" && cells.data.start) ? 18 : 0;
    const content = widest([...stored, ...(kind === "choice" ? [] : choices), if_empty, kind === "day" && cells.data.start ? "Wed May 30, 2030" : "00,000"]) + picker;
    const wrapped = () => Math.min(widest(stored, (text) => inTwoLines(nameShown(cells.data, kind, text))) + 2, WIDEST);
    const needed = NAMES.includes(kind) ? Math.max(Math.min(content, extra ? 90 : NARROW), wrapped()) : content;
    const least = Math.max(Math.min(widest(heading.split(" ")) + 2, NARROW), needed);
    const most = Math.max(least, Math.min(content, 420), Math.min(widest([heading]) + 8, 260), 140);
    return [least, most, NAMES.includes(kind) && content > least ? 1.4 * most : most];
  }

  addRow(row) {
    const cell = ({ kind }, column) => {
      const name = make("div", { className: "grid-name", ariaHidden: "true" }, make("span"));
      if (kind === "label") return make("div", { role: "rowheader", className: "grid-label" }, name);
      const input = make("input", { type: kind === "tick" ? "checkbox" : "text", autocomplete: "off", spellcheck: false });
      Object.assign(input.dataset, { row, column });
      return make("div", { role: "gridcell", className: `grid-${kind}` }, input, NAMES.includes(kind) ? name : "");
    };
    const element = make("div", { className: "grid-row", role: "row", ariaRowIndex: String(row + 2) }, ...this.data.columns.map(cell));
    if (this.data.listed) {
      const remove = make("button", { className: "grid-remove", tabIndex: -1, title: "Delete this row (Ctrl+minus)", ariaLabel: `Delete row ${row + 1}` }, "×");
      remove.dataset.row = row;
      element.append(make("div", { role: "gridcell" }, remove));
    }
    element.style.top = `${row * ROW}px`;
    const next = Math.min(...[...this.rows.keys()].filter((other) => other > row));
    this.body.insertBefore(element, this.rows.get(next) ?? null);
    this.rows.set(row, element);
    return element;
  }

  drawCell(element, row, column, active, selected, editing) {
    const { cells } = this;
    const [text, input] = [cells.text(row, column), element.firstElementChild];
    const name = element.querySelector(".grid-name > span");
    if (name) update(name, { textContent: nameShown(cells.data, cells.columns[column].kind, text) });
    if (element.role === "rowheader") return update(element, { title: text, ariaLabel: text });
    const fault = cells.fault(row, column);
    update(element, { ariaSelected: String(selected) });
    update(element.dataset, { state: cells.state(row, column) });
    update(input, {
      tabIndex: active ? 0 : -1,
      readOnly: !cells.open(row, column),
      ariaLabel: `${cells.rowName(row)}, ${cells.columns[column].heading}`,
      ariaInvalid: String(Boolean(fault)),
      title: fault ? localised(fault.reason) || "Still to fill in" : cells.state(row, column) === "locked" ? "Not on this stream's route" : name && text.length > 14 ? text : "",
      placeholder: row === cells.rows.length && !column ? "Add a row" : cells.columns[column].if_empty,
    });
    if (!editing) update(input, input.type === "checkbox" ? { checked: text === "yes" } : { value: text });
  }

  placePicker(cursor) {
    const [{ kind, editable }, choices] = [this.cells.columns[cursor.column], this.cells.choices(cursor.row, cursor.column)];
    const picker = choices.length ? this.list : kind === "day" && editable && this.data.start ? this.calendar : null;
    if (picker !== this.picker) this.picker?.remove();
    if (!(this.picker = picker)) return;
    if (picker === this.calendar) picker.min = this.data.start;
    else if (this.choices !== JSON.stringify(choices)) picker.replaceChildren(...choices.map((name) => new Option(name, name)));
    if (picker === this.list) this.choices = JSON.stringify(choices);
    update(picker, { value: this.cells.typed(cursor.row, cursor.column) === undefined ? (this.cells.value(cursor.row, cursor.column) ?? "") : "" });
    const cell = this.input(cursor).parentElement;
    if (picker.parentElement !== cell) cell.append(picker);
  }

  // Each button's `action` says what it does: see `Grid.press`.
  drawFaults(cells) {
    const marked = cells.rows.flatMap((line, row) =>
      Object.keys(line.faults).length ? cells.columns.flatMap((_, column) => (cells.fault(row, column) ? [{ ...cells.fault(row, column), row, column }] : [])) : [],
    );
    const content = JSON.stringify(marked.map((fault) => [fault, cells.value(fault.row, fault.column)]));
    if (content === this.listedFaults) return;
    this.listedFaults = content;
    const button = (className, text, action) => make("button", { className, action }, text);
    const item = ({ row, column, place, reason, offers }) => {
      const stored = cells.shown(column, cells.value(row, column));
      const choices = offers.map((offer) => cells.shown(column, offer)).map((text) => button("grid-offer", text, { row, column, text }));
      const meanwhile = stored ? make("small", {}, `Until then the plan uses ${stored}.`) : "";
      return make("p", {}, button("grid-place", `${place}:`, { row, column }), ` ${localised(reason) || "still to fill in."} `, ...choices, " ", meanwhile);
    };
    marked.sort((one, other) => !one.reason - !other.reason);
    const more = marked.length > FAULTS_LISTED ? `${marked.length - FAULTS_LISTED} more cells are marked. ` : "";
    const discard = make("p", {}, more, button("grid-discard", `Discard the marked ${marked.length > 1 ? "edits" : "edit"}`, { discard: true }));
    this.faults.replaceChildren(...marked.slice(0, FAULTS_LISTED).map(item), ...(marked.length ? [discard] : []));
    this.faults.classList.toggle("mild", marked.every((fault) => !fault.reason));
  }
}
