// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes round awkward ones.

const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/y;

export function readBlock(clipboard) {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(clipboard.includes("\t") ? /\n+$/ : /\n$/, ""); // a column may end in blanks
  const block = [[]];
  for (CELL.lastIndex = 0; ; ) {
    const [, quoted, plain, end] = CELL.exec(text);
    block.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return block;
    if (end === "\n") block.push([]);
  }
}

export function writeBlock(block) {
  const cell = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return block.map((row) => row.map(cell).join("\t")).join("\n");
}

// So that a spreadsheet takes a name such as =1+1 for text. The server drops the apostrophe again.
export const guarded = (name) => (/^[=+\-@]/.test(name) ? `'${name}` : name);
