// Carries the grids' edits to the server, and says so when it cannot. ui/state/edits.py is the other end.
//
// An edit stays here, and in the tab's session storage, until the desk's clock shows that it has arrived. All that are
// waiting travel as this component's state, so they go with every run. A click on a button waits for them.

const STORAGE = "blockout-outbox";
const SLOW_MS = 2500;
const RETRY_MS = 5000;
const BUTTON = ":is(button[data-testid^=stBaseButton], a[data-testid^=stTopNav], a[data-testid^=stPageLink])";

const source = crypto.getRandomValues(new Uint32Array(2)).join("-");
const app = document.querySelector("[data-testid=stApp]");
const banner = Object.assign(document.createElement("div"), { className: "connection", role: "alert" });
let component, sent = 0, sentAt = 0, waitingSince = 0, numbered = 0;
let waiting = recall();
// After a lost connection the server may have a new session, which knows no button until the page has run once more.
let link = "live"; // or "lost", or "resuming"
let delayed = null; // a button whose click is waiting its turn
let unanswered = null; // the label of a button whose click has not yet started a run
let missed = null;
let overtaken = null; // a button that had gone by the time that its click had waited for the edits

const label = (button) => button.querySelector("p")?.textContent ?? button.textContent;
export const arrived = (edit, clock) => edit.number <= (clock[edit.source] ?? 0);
export const waitingFor = (grid) => waiting.filter((edit) => edit.grid === grid);

export function post(fields) {
  const edit = { ...fields, source, number: ++numbered };
  if (!waiting.length) waitingSince = performance.now();
  keep([...waiting, edit]);
  send();
  return edit;
}

export default function (latest) {
  const first = !component;
  component = latest;
  const left = waiting.filter((edit) => !arrived(edit, latest.data.clock));
  if (left.length < waiting.length) waitingSince = performance.now();
  keep(left);
  clickInTurn();
  if (first && waiting.length) send();
}

function send() {
  if (link === "lost" || !component) return;
  sentAt = performance.now();
  component.setStateValue("post", { edits: waiting, sending: `${source}-${++sent}` });
}

function keep(edits) {
  waiting = edits;
  try {
    sessionStorage.setItem(STORAGE, JSON.stringify(edits));
  } catch {} // storage is full or forbidden: they are still in memory, and leaving the page is queried
  report();
}

function recall() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE)) ?? [];
  } catch {
    return [];
  }
}

function report() {
  const late = waiting.length > 0 && (link !== "live" || performance.now() - waitingSince > SLOW_MS);
  const [edits, they] = waiting.length > 1 ? [`${waiting.length} edits are`, "They"] : ["1 edit is", "It"];
  const text = [
    { lost: "Not connected to Blockout.", resuming: "Reconnecting…" }[link],
    late && `${edits} not saved yet. ${they} will be applied as soon as the server answers.`,
    overtaken && `Your entry changed the page, so your click on “${overtaken}” was not taken. Look again.`,
    missed && `Your click on “${missed}” may not have reached the server. Check, and click it again if need be.`,
  ].filter(Boolean).join(" ");
  if (banner.textContent !== text) banner.textContent = text;
  document.body.classList.toggle("unsaved", late);
  document.body.dataset.waiting = waiting.length + Boolean(delayed);
}

function watchConnection() {
  const connected = app.dataset.testConnectionState === "CONNECTED";
  if (!connected && link !== "lost") [link, missed, delayed] = ["lost", delayed ? label(delayed) : (missed ?? unanswered), null];
  if (connected && link === "lost") {
    link = "resuming";
    send();
  }
  report();
}

function watchRuns(changes) {
  const state = app.dataset.testScriptState;
  if (state === "running" || changes.some((change) => change.oldValue === "running")) {
    unanswered = null;
    if (state === "notRunning" && link === "resuming") link = "live";
  }
  clickInTurn();
  report();
}

// Streamlit would act on a click before the edits that came with it, or let their run cancel a change of page. A new
// session would not act on it at all.
function guard(event) {
  const form = event.key === "Enter" && event.target.closest?.("[data-testid=stForm] input")?.closest("[data-testid=stForm]");
  const button = event.type === "click" ? event.target.closest?.(BUTTON) : form && form.querySelector(`[data-testid=stFormSubmitButton] ${BUTTON}`);
  if (!button || button.closest("[data-testid=stElementToolbar]")) return;
  missed = overtaken = null;
  if (link !== "live" || waiting.length) {
    event.preventDefault();
    event.stopPropagation();
    delayed = button;
  } else if (!button.closest("[data-testid=stDownloadButton]")) unanswered = label(button);
  report();
}

function clickInTurn() {
  if (!delayed || link !== "live" || waiting.length || app.dataset.testScriptState !== "notRunning") return;
  const button = delayed;
  delayed = null;
  if (button.isConnected && !button.disabled) button.click();
  else overtaken = label(button);
}

document.body.append(banner);
new MutationObserver(watchConnection).observe(app, { attributeFilter: ["data-test-connection-state"] });
new MutationObserver(watchRuns).observe(app, { attributeFilter: ["data-test-script-state"], attributeOldValue: true });
for (const type of ["click", "keydown"]) addEventListener(type, guard, true);
banner.addEventListener("click", () => ((missed = overtaken = unanswered = null), report()));
addEventListener("beforeunload", (event) => waiting.length && event.preventDefault());
setInterval(() => {
  const idle = app.dataset.testScriptState !== "running";
  if ((waiting.length || link === "resuming") && idle && performance.now() - sentAt > RETRY_MS) send();
  report();
}, 500);
