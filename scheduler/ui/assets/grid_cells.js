// What a grid shows: the rows that the server last sent, under the edits that it had not yet received.

import { guarded } from "./clipboard.js";
import { dateOfDay, dateText, numberText, plainNumberText } from "./locale.js";

export class Cells {
  // `data` is made by `grid_data` in ui/grid.py.
  constructor(data, edits) {
    this.data = data;
    this.columns = data.columns;
    this.rows = data.rows.map((values, row) => ({ values, held: data.held[row] ?? {}, sent: {}, faults: {} }));
    this.locked = new Set(data.locked.map(String));
    for (const fault of data.faults) this.rows[fault.row].faults[fault.column] = fault;
    for (const edit of edits) if (edit.layout === data.layout) this.foresee(edit);
  }

  // A block is shown by position. Where its headings or names send it elsewhere, the server's answer puts that right.
  foresee({ action, row, column, block }) {
    if (action === "remove") this.rows.splice(row, block.length);
    if (action !== "enter") return;
    const first = this.columns.findIndex(({ key }) => key === column);
    block.forEach((texts, down) => {
      while (this.data.listed && this.rows.length <= row + down) this.rows.push({ values: [], held: {}, sent: {}, faults: {} });
      texts.forEach((text, across) => {
        const [line, target] = [this.rows[row + down], this.columns[first + across]];
        if (line && target && this.open(row + down, first + across)) line.sent[target.key] = text;
      });
    });
  }

  open(row, column) {
    const { editable, key } = this.columns[column];
    return editable && !this.locked.has(String([row, key]));
  }

  // What to offer in a cell, which may depend on another cell of its row.
  choices(row, column) {
    const { choices, narrowed } = this.columns[column];
    if (!narrowed) return choices;
    const other = this.columns.findIndex(({ key }) => key === narrowed[0]);
    const chosen = other < 0 ? "" : this.text(row, other);
    return Object.hasOwn(narrowed[1], chosen) ? narrowed[1][chosen] : choices;
  }

  // Text that the case does not have, or undefined.
  typed(row, column) {
    const [line, { key }] = [this.rows[row], this.columns[column]];
    return line?.sent[key] ?? line?.held[key];
  }

  value(row, column) {
    const value = this.rows[row]?.values[column] ?? null;
    return value !== null && this.columns[column].kind === "day" && this.data.start ? dateOfDay(this.data.start, value) : value;
  }

  shown(column, value) {
    if (value === null) return "";
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (typeof value === "number") return numberText(value);
    return this.columns[column].kind === "day" ? dateText(value) : value;
  }

  text(row, column) {
    return this.typed(row, column) ?? this.shown(column, this.value(row, column));
  }

  // For the clipboard: no grouping of digits and dates in ISO form, which any spreadsheet reads rightly.
  copied(row, column) {
    const value = this.typed(row, column) ?? this.value(row, column);
    return typeof value === "number" ? plainNumberText(value) : typeof value === "string" ? guarded(value) : this.shown(column, value);
  }

  state(row, column) {
    const [line, { key }] = [this.rows[row], this.columns[column]];
    if (this.locked.has(String([row, key]))) return "locked";
    if (line && key in line.sent) return "sent";
    if (line?.faults[key]) return line.faults[key].reason ? "fault" : "missing";
    return line && key in line.held ? "held" : "";
  }

  fault(row, column) {
    return this.state(row, column) === "sent" ? undefined : this.rows[row]?.faults[this.columns[column].key];
  }

  rowName(row) {
    return this.data.named ? this.rows[row].values[0] : `Row ${row + 1}`;
  }
}
