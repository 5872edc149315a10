// How much room a grid's names and headings need. A name is whole, in one line or two, or else it is its short name.

export const NARROW = 130; // pixels; a column of names needs more than this only to hold a name in two lines
export const WIDEST = 230;
const PADDING = 16; // of a cell, with its border
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = '13px "Source Sans", sans-serif';

export const widthOf = (text) => Math.ceil(ruler.measureText(text).width) + PADDING;

export function inTwoLines(text) {
  const words = text.split(" ");
  return Math.min(...words.map((_, cut) => Math.max(widthOf(words.slice(0, cut).join(" ")), widthOf(words.slice(cut).join(" ")))));
}

export function linesOf(text, width) {
  let [lines, line] = [1, ""];
  for (const word of text.split(" ")) {
    const joined = line ? `${line} ${word}` : word;
    [lines, line] = line && widthOf(joined) > width ? [lines + 1, word] : [lines, joined];
  }
  return lines;
}

// `short` is made by `short_forms` in grids/names.py.
export const shortForm = ({ short }, text) => (Object.hasOwn(short, text) ? short[text] : text);

// A column of the kind "text" is where the name itself is typed, so it never shows another.
export function nameShown(data, kind, text) {
  const short = kind === "text" ? text : shortForm(data, text);
  return short !== text && inTwoLines(text) > NARROW ? short : text;
}
