// A Plotly figure that is updated in place. Streamlit's own chart is built anew for each figure, which is slower and
// loses the zoom.

import { zoomable } from "./zoom.js"; // from the charts package, and served beside this

const CORNERS = { width: 24, height: 24, path: "M2 2h8v3H5v5H2zM14 2h8v8h-3V5h-5zM2 14h3v5h5v3H2zM19 14h3v8h-8v-3h5z" };
const charts = new WeakMap();
const loaded = new Promise((resolve, reject) => {
  const src = new URL("plotly.min.js", import.meta.url);
  document.head.append(Object.assign(document.createElement("script"), { src, onload: resolve, onerror: reject }));
});

export default function (component) {
  const { parentElement } = component;
  if (!charts.has(parentElement)) charts.set(parentElement, attach(parentElement));
  const chart = charts.get(parentElement);
  chart.show(component);
  return chart.detach;
}

function attach(parent) {
  const plot = parent.appendChild(Object.assign(document.createElement("div"), { className: "chart" }));
  const listening = new AbortController();
  let data, report, drawn, show;

  function enlarge(on) {
    plot.classList.toggle("enlarged", on);
    draw();
  }
  const button = { name: "Fill the window", icon: CORNERS, click: () => enlarge(!plot.matches(".enlarged")) };

  async function draw() {
    await loaded;
    const size = { width: plot.clientWidth, height: plot.matches(".enlarged") ? plot.clientHeight : data.height };
    const wanted = [data.figure, size.width, size.height];
    if (!size.width || drawn?.every((part, index) => part === wanted[index])) return;
    drawn = wanted;
    const first = !show;
    show ??= zoomable(plot, { ...data.config, modeBarButtonsToAdd: [button] });
    show(data.figure, size, data.revision);
    if (first && data.clickable) plot.on("plotly_click", ({ points: [{ customdata }] }) => customdata && report("point", customdata[0]));
  }

  const resizing = new ResizeObserver(draw);
  resizing.observe(plot);
  addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false), { signal: listening.signal });
  return {
    show(latest) {
      ({ data, setTriggerValue: report } = latest);
      parent.style.minHeight = `${data.height}px`;
      draw();
    },
    detach() {
      listening.abort();
      resizing.disconnect();
      window.Plotly?.purge(plot);
    },
  };
}
