// Makes the Plotly Gantt chart beside this component answer to the pointer. It reports
//   gesture {unit, day, to}  when the boundary before `day` is dragged to lie before `to`,
//   gesture {unit, day}      when a run is clicked, and
//   room [width, height]     when the chart was drawn for another size.
// The chart has day d from x = d - 0.5 to d + 0.5, and unit u from y = u * row to (u + 1) * row.

const GRIP = 6; // pixels on each side of a boundary
const hands = new WeakMap();

export default function (component) {
  const frame = component.parentElement.closest(".st-key-timeline");
  if (!frame) return;
  if (!hands.has(frame)) hands.set(frame, attach(frame));
  const hand = hands.get(frame);
  hand.update(component);
  return () => {
    hand.detach();
    hands.delete(frame);
  };
}

function attach(frame) {
  let component, drag, pressed, reported, timer;
  const listening = new AbortController();
  const on = (target, type, act) => target.addEventListener(type, act, { capture: true, signal: listening.signal });
  const add = (name) => document.body.appendChild(Object.assign(document.createElement("div"), { className: name }));
  const [sweep, grip, tip] = ["gantt-sweep", "gantt-grip", "gantt-tip"].map(add);

  // Between the screen and the chart's own coordinates, at its present zoom.
  function scales() {
    const plot = frame.querySelector(".js-plotly-plot");
    const area = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!area?.width) return null;
    const [x0, x1] = plot.layout.xaxis.range;
    const perDay = area.width / (x1 - x0);
    const rowHeight = (component.data.row * area.height) / plot.layout.yaxis.range[0];
    return { area, rowHeight, edge: (day) => area.left + (day - 0.5 - x0) * perDay, day: (x) => x0 + (x - area.left) / perDay };
  }

  function target(event) {
    const scale = scales();
    if (!scale || event.clientX < scale.area.left || event.clientX > scale.area.right) return null;
    if (event.target.closest?.(".modebar")) return null;
    const unit = Math.floor((event.clientY - scale.area.top) / scale.rowHeight);
    const day = Math.round(scale.day(event.clientX));
    const runs = component.data.runs.filter((run) => run[0] === unit);
    const index = runs.findIndex((run) => run[1] <= day && day <= run[2]);
    if (index < 0) return null;
    const reach = Math.min(GRIP, (scale.edge(runs[index][2] + 1) - scale.edge(runs[index][1])) / 3);
    for (const [before, after] of [runs.slice(Math.max(0, index - 1), index + 1), runs.slice(index, index + 2)]) {
      if (after && before[2] + 1 === after[1] && Math.abs(scale.edge(after[1]) - event.clientX) <= reach) {
        return { unit, day: after[1], to: after[1] };
      }
    }
    return { unit, day };
  }

  function place(element, left, top, width, height) {
    const px = (value) => (value === undefined ? "" : `${value}px`);
    Object.assign(element.style, { display: "block", left: px(left), top: px(top), width: px(width), height: px(height) });
  }

  function show(hit) {
    for (const element of [sweep, grip, tip]) element.style.display = "none";
    frame.dataset.pointer = !hit ? "" : hit === drag ? "boundary" : "to" in hit ? "edge" : "run";
    const scale = hit && "to" in hit && scales();
    if (!scale) return;
    const [from, to, top] = [scale.edge(hit.day), scale.edge(hit.to), scale.area.top + hit.unit * scale.rowHeight];
    place(grip, to - 3, top, 6, scale.rowHeight);
    if (hit !== drag) return;
    const shift = Math.abs(hit.to - hit.day);
    const way = `${shift} day${shift > 1 ? "s" : ""} ${hit.to > hit.day ? "later" : "earlier"}`;
    tip.textContent = `Change on ${component.data.days[hit.to - 1]}${shift ? `, ${way}` : ""}`;
    place(sweep, Math.min(from, to), top + 3, Math.abs(to - from), scale.rowHeight - 6);
    place(tip, Math.min(to, innerWidth - 150), top - 28);
  }

  function cancel() {
    drag = pressed = null;
    show(null);
  }

  on(frame, "pointerdown", (event) => {
    const hit = event.button === 0 && target(event);
    if (!hit) return;
    event.preventDefault(); // so that Plotly does not start to zoom
    event.stopPropagation();
    if ("to" in hit) drag = hit;
    else pressed = hit;
    show(hit);
  });
  on(frame, "touchstart", (event) => (drag || pressed) && event.stopPropagation());
  on(frame, "pointermove", (event) => drag || show(target(event)));
  on(frame, "pointerleave", () => drag || show(null));
  on(window, "pointermove", (event) => {
    const scale = drag && scales();
    if (!scale) return;
    const x = Math.min(Math.max(event.clientX, scale.area.left), scale.area.right);
    drag.to = Math.min(Math.max(Math.round(scale.day(x) + 0.5), 1), component.data.days.length);
    show(drag);
  });
  on(window, "pointerup", (event) => {
    const hit = pressed && target(event);
    if (drag && drag.to !== drag.day) component.setTriggerValue("gesture", drag);
    else if (hit && hit.unit === pressed.unit && Math.abs(hit.day - pressed.day) <= 1) component.setTriggerValue("gesture", pressed);
    cancel();
  });
  on(window, "pointercancel", cancel);
  on(window, "keydown", (event) => event.key === "Escape" && cancel());
  on(window, "scroll", () => show(drag));

  function measure() {
    const room = [Math.round(frame.clientWidth), innerHeight];
    const [width, height] = component.data.room;
    const wrong = Math.abs(room[0] - width) > 60 || Math.abs(room[1] - height) > 60;
    if (wrong && room[0] && String(room) !== reported) component.setTriggerValue("room", room);
    reported = String(room);
  }
  function measureSoon() {
    clearTimeout(timer);
    timer = setTimeout(measure, 150);
  }
  on(window, "resize", measureSoon);

  return {
    update(latest) {
      if (component && String(component.data.runs) !== String(latest.data.runs)) cancel();
      component = latest;
      measureSoon();
    },
    detach() {
      listening.abort();
      clearTimeout(timer);
      for (const element of [sweep, grip, tip]) element.remove();
    },
  };
}
