// Ties the page together: takes a file, shows how the run goes, and shows its answer.

import { input, part, say } from "./dom.js";
import { engine } from "./engine.js";
import { readChoices, showMeeting } from "./meeting.js";
import { readCorrections, showReading, takeReading } from "./reading.js";
import { clearRound, collect } from "./round.js";
import { showSheets } from "./sheets.js";

// Stop is heard within a moment, except while a very large file is read or written.
const MILLISECONDS_TO_OFFER_GIVING_UP = 4000;
// A plan takes the place of an earlier one only if its comparisons are slower than this to follow.
const MILLISECONDS_TO_KEEP_A_PLAN = 700;
const VIEWS = ["reading", "report", "round"];

let giveUpTimer = 0;
let planTimer = 0;
let inMeeting = false; // whether the run is one of the award meeting's
let newCells = false; // whether the run is on cells that have not been shown yet

engine.listener = {
  loading() {
    showEngine("loading", "Starting the solver");
  },
  ready() {
    showEngine("ready", "Ready");
    if (document.body.dataset.state === "running") part("stage").textContent = "Reading the file";
  },
  progress({ stage, share, clock, cost, bound, gap }) {
    if (!input("stop").disabled) part("stage").textContent = stage;
    part("bar").setAttribute("value", String(share));
    for (const [id, text] of Object.entries({ clock, cost, bound, gap }))
      part(id).textContent = text;
  },
  plan(headline, sheets) {
    const showPlan = () => {
      showSheets(sheets, inMeeting);
      document.body.dataset.plan = "known";
      part("changes").hidden = part("doubt").hidden = true;
      part("report").hidden = part("report").inert = false;
      part("spoken").textContent = `${headline} The comparisons are still being worked out.`;
    };
    if (inMeeting) planTimer = setTimeout(showPlan, MILLISECONDS_TO_KEEP_A_PLAN);
    else showPlan();
  },
  answer({ status, seconds, headline, sheets, meeting, reading, savable, planned }) {
    showMeeting(meeting);
    showSheets(sheets, inMeeting || document.body.dataset.plan === "known");
    if (reading) takeReading(reading, newCells);
    Object.assign(document.body.dataset, { status, seconds });
    enter("done");
    const hasSheets = Boolean(reading?.sheets.length);
    part("views").hidden = !hasSheets;
    part("doubt").hidden = !(hasSheets && reading?.doubtful && !reading.errors.length);
    part("download").hidden = !savable;
    input("orders").disabled = !planned;
    part("no-orders").hidden = planned;
    say(part("ordered"), []);
    const refused = hasSheets && reading?.errors.length;
    show(refused ? "reading" : "report");
    part("spoken").textContent = `${headline} ${meeting?.difference ?? ""}`;
    part(refused ? "reread" : inMeeting ? "again" : "sheet").focus({ preventScroll: true });
  },
  failure(message, started) {
    showEngine("failed", "Stopped");
    backToStart(
      started
        ? `VendorPlan failed (${message}). Your file is unchanged. You can choose it again, ` +
            "or another."
        : `The solver could not start (${message}). Save this page to your computer, and open ` +
            "it in a current Chrome, Edge or Firefox.",
    );
  },
};

/** @param {string} state @param {string} words */
function showEngine(state, words) {
  document.body.dataset.engine = state;
  part("engine").textContent = words;
}

/** @param {"start" | "running" | "done"} state @param {string[]} notes */
function enter(state, notes = []) {
  clearTimeout(giveUpTimer);
  clearTimeout(planTimer);
  Object.assign(document.body.dataset, { state, plan: "" });
  part("welcome").hidden = state !== "start";
  part("work").hidden = state === "start";
  part("progress").hidden = state !== "running";
  for (const id of ["report", "meeting", "views", "taken"]) part(id).inert = state === "running";
  if (state !== "done") part("download").hidden = true;
  part("give-up").hidden = true;
  input("stop").disabled = false;
  say(part("notes"), notes);
}

/** @param {string} wanted one of the views, or none */
function show(wanted) {
  for (const view of VIEWS) {
    part(view).hidden = view !== wanted;
    part(`to-${view}`).ariaPressed = String(view === wanted);
  }
  if (wanted === "round") part("taken").hidden = true;
  if (wanted === "reading") showReading();
}

/** @param {string[]} notes */
function backToStart(...notes) {
  enter("start", notes);
  part("choose").focus();
}

/** @param {Job} job */
function run(job, { meeting = false, cells = false } = {}) {
  [inMeeting, newCells] = [meeting, cells || Boolean(job.file)];
  if (job.file) {
    part("name").textContent = job.file.name;
    part("views").hidden = true;
    clearRound();
  }
  part("taken").hidden = true;
  if (!meeting) {
    showMeeting(null);
    show("");
  }
  const first = meeting ? "Solving again" : "Reading the file";
  part("stage").textContent = engine.started ? first : "Starting the solver";
  part("bar").removeAttribute("value");
  for (const id of ["cost", "bound", "gap"]) part(id).textContent = "–";
  part("clock").textContent = "";
  enter("running");
  part("stop").focus({ preventScroll: meeting });
  engine.solve(job);
}

/** Takes the vendors' files, and solves with them. */
async function takeReturns(/** @type {File[]} */ files) {
  show("round");
  if (!(await collect(files))) return;
  run({}, { cells: true });
  part("taken-words").textContent = part("collected").firstChild?.textContent ?? "";
  part("taken").hidden = false;
}

/** @param {HTMLAnchorElement} link a workbook that the page carries */
function carried(link) {
  const bytes = Uint8Array.from(atob(link.href.split(",")[1]), (letter) => letter.charCodeAt(0));
  return new File([bytes], link.download);
}

/** @param {string} id @param {(files: File[]) => void} take */
function onFiles(id, take) {
  input(id).onchange = () => {
    const files = [...(input(id).files ?? [])];
    input(id).value = ""; // The same file, once mended, must count as a new choice.
    if (files.length) take(files);
  };
}

onFiles("file", ([file]) => run({ file }));
onFiles("returns", takeReturns);
part("choose").onclick = part("another").onclick = () => input("file").click();
for (const card of document.querySelectorAll(".kind")) {
  const link = /** @type {HTMLAnchorElement} */ (card.querySelector(".example"));
  card.querySelector("button")?.addEventListener("click", () => run({ file: carried(link) }));
}

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const files = [...(event.dataTransfer?.files ?? [])];
  const isOpen = document.body.dataset.state === "done" && !part("views").hidden;
  if (isOpen && files.length > (part("round").hidden ? 1 : 0)) takeReturns(files);
  else if (files.length === 1) run({ file: files[0] });
  else if (files.length) say(part("notes"), ["Drop your own file first, and alone."]);
};

part("stop").onclick = () => {
  if (!engine.stop()) return backToStart();
  input("stop").disabled = true;
  part("stage").textContent = "Stopping, with the best plan so far";
  giveUpTimer = setTimeout(() => {
    part("give-up").hidden = false;
  }, MILLISECONDS_TO_OFFER_GIVING_UP);
};
part("give-up").onclick = part("home").onclick = () => {
  engine.abandon();
  backToStart();
};
part("meeting").onsubmit = (event) => {
  event.preventDefault();
  run({ choices: readChoices() }, { meeting: true });
};
part("undo").onclick = () => run({}, { meeting: true });
part("reread").onclick = () => run({ corrections: readCorrections() });
for (const view of VIEWS) part(`to-${view}`).onclick = () => show(view);
part("check-reading").onclick = () => show("reading");
part("no-prices").onclick = part("see-collected").onclick = () => show("round");

part("no-scripts").remove();
engine.start();
