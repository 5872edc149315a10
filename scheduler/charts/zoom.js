// Draws a chart that `for_browser` in with_plotly.py has written, and chooses its labels and ticks anew at each zoom.
// Plotly alone would leave a bar's label at the bar's middle, even out of view, and knows of only one label for each.

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = '11px "Open Sans", verdana, arial, sans-serif'; // Plotly's own, at the scene's size
const BESIDE_A_MARK = 12; // pixels

// Returns a function that draws a figure, given as JSON, into `plot`. The zoom lasts while `revision` stays the same.
export function zoomable(plot, config) {
  let latest, range, listening;

  function draw() {
    const [json, size, revision] = latest;
    const { data, layout, zoom } = JSON.parse(json);
    Object.assign(layout, size, { uirevision: revision });
    if (zoom) fit(data, layout, zoom, range ?? layout.xaxis.range);
    Plotly.react(plot, data, layout, config);
    if (zoom && !listening) listening = plot.on("plotly_relayout", follow) ?? true;
  }

  function follow() {
    if (String(range) === String(plot.layout.xaxis.range)) return;
    range = [...plot.layout.xaxis.range];
    draw();
  }

  return (json, size, revision) => {
    if (revision !== latest?.[2]) range = null;
    latest = [json, size, revision];
    draw();
  };
}

function fit(data, layout, { labels, calendar }, [start, end]) {
  const scale = (layout.width - layout.margin.l - layout.margin.r) / (end - start);
  for (const [place, items] of Object.entries(labels)) {
    const inView = items.map(([choices, from, to]) => [choices, Math.max(from, start), Math.min(to, end)]);
    data.push(textTrace(data[place], (data[place].type === "bar" ? barLabels : markLabels)(data[place], inView, scale)));
  }
  const [first, last] = layout.xaxis.range;
  if (!calendar || end - start >= last - first) return;
  for (const axis of [layout.xaxis, layout.xaxis2]) if (axis.tickvals.length) Object.assign(axis, ticks(calendar, start, end, scale));
}

// The labels are escaped for Plotly, and each entity is one character wide.
const linesOf = (label) => label.split("<br>");
const widthOf = (label) => Math.max(...linesOf(label).map((line) => ruler.measureText(line.replace(/&[#\w]+;/g, "&")).width));
const fitting = (choices, room) => choices.find((label) => widthOf(label) <= room) ?? "";

// It takes the place of a trace's own labels. It has no empty text, since Plotly fails to fill one in on a later draw.
function textTrace({ xaxis }, labels) {
  const all = (name) => labels.filter(({ text }) => text).map((label) => label[name]);
  const look = { type: "scatter", mode: "text", meta: "label", xaxis, hoverinfo: "skip", showlegend: false };
  return { ...look, x: all("x"), y: all("y"), text: all("text"), textposition: all("side"), textfont: { size: all("size"), color: all("color") } };
}

// In the middle of what is in view of each bar. Two lines are set small and close.
function barLabels(bars, inView, scale) {
  bars.textposition = "none";
  return inView.flatMap(([choices, from, to], bar) => {
    const lines = linesOf(fitting(choices, (to - from) * scale - 4));
    const look = { x: (from + to) / 2, side: "middle center", size: bars.textfont.size - (lines.length - 1), color: bars.textfont.color[bar] };
    return lines.map((text, line) => ({ ...look, text, y: bars.y[bar] + 0.5 + (line - (lines.length - 1) / 2) * 11 }));
  });
}

// After each mark that is in view, or before it if only that side has the room.
function markLabels(marks, inView, scale) {
  marks.mode = "markers";
  return inView.map(([choices, from, to], mark) => {
    const x = marks.x[mark];
    const [before, after] = [x - from, to - x].map((room) => room * scale - BESIDE_A_MARK);
    const text = from <= x && x <= to ? fitting(choices, Math.max(before, after)) : "";
    const [side, shift] = widthOf(text) > after ? ["middle left", -1] : ["middle right", 1];
    return { ...marks.textfont, text, side, x: x + (shift * (marks.marker.size / 2 + 2)) / scale, y: marks.y[mark] + 0.5 };
  });
}

// As `Calendar.ticks` in scene.py. Zoomed in to less than a day, there is one tick, in the middle.
function ticks({ first, names, steps, origin, room }, start, end, scale) {
  const step = steps.find((days) => days * scale >= room) ?? steps.at(-1);
  const days = names.map((_, place) => first + place).filter((day) => start <= day && day <= end && (day - origin) % step === 0);
  const tickvals = days.length ? days : [(start + end) / 2];
  return { tickvals, ticktext: tickvals.map((day) => names[Math.round(day) - first]) };
}
