// The view of how the file was read, in which the buyer corrects that.

import { input, link, make, offer, part, tick } from "./dom.js";
import { engine } from "./engine.js";
import { Grid, IGNORE, letters } from "./grid.js";
import { sideways } from "./tables.js";

const ERRORS_IN_VIEW = 5;

/** @type {Reading} */
let reading;
/** @type {Entry[]} */
let corrections = [];
/** @type {Grid | null} */
let grid = null;
let shown = ""; // the sheet's name
let anchor = ""; // the cell from which a block is selected

/** @param {Reading} latest @param {boolean} afresh whether the cells may have changed */
export function takeReading(latest, afresh) {
  reading = latest;
  corrections = latest.corrections;
  part("pending").hidden = true;
  if (afresh) grid = null;
}

export function readCorrections() {
  return corrections;
}

/** Shows the part that was last seen, or else the first fault or doubt. */
export function showReading() {
  const first = reading.errors.find(({ sheet }) => isShown(sheet));
  const doubt = reading.marks.find(({ sure, sheet }) => !sure && isShown(sheet));
  const bids = reading.sheets.find(({ role }) => role === "Quotes") ?? reading.sheets[0];
  if (grid) return paint();
  part("cells").replaceChildren();
  return goTo(first?.sheet ?? doubt?.sheet ?? bids.name, first?.area);
}

/** @param {string | null} sheet */
function isShown(sheet) {
  return reading.sheets.some(({ name }) => name === sheet);
}

/** @param {string} sheet @param {number[] | null} [place] a row and a column to bring into view */
async function goTo(sheet, place) {
  const [row, column] = place ?? [1, 1];
  shown = sheet;
  const { value: cells, errors = [] } = await engine.ask("cells", sheet, row, column);
  if (shown !== sheet) return;
  grid = cells ? new Grid(cells, correct) : null;
  const frame = make("div", { className: "frame" }, grid?.element ?? errors.join(" "));
  part("cells").replaceChildren(frame);
  paint();
  part("cells-beside").replaceChildren(...(grid ? sideways(grid.element, 1) : []));
  const cell = part("cells").querySelector(`[data-address="${letters(column)}${row}"]`);
  if (cell instanceof HTMLElement) {
    frame.scrollTo(
      cell.offsetLeft - frame.clientWidth / 2,
      cell.offsetTop - frame.clientHeight / 2,
    );
  }
}

/** @param {Entry} entry what tells two entries about the same thing */
function subject({ sheet, cells, heading, vendor }) {
  return JSON.stringify([sheet, cells || heading || [vendor]]);
}

/** @param {Partial<Entry>[]} changes each in place of an earlier one on the same cells */
function correct(...changes) {
  for (const change of changes) {
    const {
      sheet = shown,
      cells = "",
      heading = "",
      read_as = "",
      vendor = "",
      unit = "",
    } = change;
    const entry = { sheet, cells, heading, read_as, vendor, unit };
    const others = corrections.filter((other) => subject(other) !== subject(entry));
    corrections = [...others, entry];
  }
  return preview();
}

async function preview() {
  const sent = corrections;
  part("pending").hidden = false;
  const { value } = await engine.ask("reading", sent);
  if (!value || sent !== corrections) return;
  reading = value;
  paint();
}

function paint() {
  const sheet = reading.sheets.find(({ name }) => name === shown);
  if (!sheet) return;
  paintList("faults", faults());
  paintList("doubts", doubts());
  paintList("corrections", corrections.map(correction));
  paintList("input-sheets", reading.sheets.map(sheetLine));
  paintList("bidders", reading.bidders.map(bidderLine));
  offer(part("block-meaning"), [...sheet.meanings, ...sheet.rowMeanings]);
  offer(
    part("block-vendors"),
    reading.bidders.map(({ name }) => name),
  );
  if (!grid) return;
  grid.paint(reading, sheet);
  const { top, left, rows, extent } = grid.cells;
  const [bottom, right] = [top + rows.length - 1, left + (rows[0]?.length ?? 1) - 1];
  const [first, last, all] = [top, bottom, extent[2]].map((row) => row.toLocaleString("en"));
  part("cells-title").textContent = shown;
  part("cells-place").textContent = `Rows ${first} to ${last} of ${all}`;
  step("rows-back", top > extent[0], [top - 1, left], top > extent[0] || bottom < extent[2]);
  step("rows-on", bottom < extent[2], [bottom + 1, left], top > extent[0] || bottom < extent[2]);
  step("columns-back", left > extent[1], [top, left - 1], left > extent[1] || right < extent[3]);
  step("columns-on", right < extent[3], [top, right + 1], left > extent[1] || right < extent[3]);
}

/** @param {string} id @param {boolean} possible @param {number[]} to @param {boolean} needed */
function step(id, possible, to, needed) {
  Object.assign(part(id), { hidden: !needed, ariaDisabled: String(!possible) });
  part(id).onclick = () => possible && goTo(shown, to);
}

/** Fills a list, hides its section if it is empty, and keeps the focus in its place. */
function paintList(/** @type {string} */ id, /** @type {HTMLElement[]} */ lines) {
  const controls = () => [...part(id).querySelectorAll("button, input, select")];
  const focused = controls().indexOf(/** @type {Element} */ (document.activeElement));
  part(id).replaceChildren(...lines);
  /** @type {HTMLElement} */ (part(id).parentElement).hidden = !lines.length;
  if (focused >= 0) /** @type {HTMLElement} */ (controls()[focused] ?? part("reread")).focus();
}

/** Such as "Prices, column E". @param {string | null} sheet @param {string | null} cells */
function placeOf(sheet, cells) {
  const kind = /^\d/.test(cells ?? "") ? "row " : /\d/.test(cells ?? "") ? "" : "column ";
  const named = cells && kind + [...new Set(cells.split(":"))].join(":");
  return [sheet, named].filter(Boolean).join(", ");
}

/** @param {string | null} sheet @param {string | null} cells @param {Area | null} area */
function placeLink(sheet, cells, area) {
  const words = cells || isShown(sheet) ? placeOf(sheet, cells) : "";
  return sheet && isShown(sheet) ? link(words, () => goTo(sheet, area)) : words;
}

function faults() {
  const lines = reading.errors
    .slice(0, ERRORS_IN_VIEW)
    .map(({ sheet, cell, area, message }) =>
      make("li", {}, placeLink(sheet, cell, area), " ", message),
    );
  const more = reading.errors.length - lines.length;
  return more ? [...lines, make("li", {}, `${more} more are listed under Plan.`)] : lines;
}

function doubts() {
  const settled = new Set(corrections.map(subject));
  const unsure = reading.marks.filter((m) => !m.sure && m.read_as && !settled.has(subject(m)));
  const shown = reading.errors.length ? [] : unsure; // The faults come first.
  part("confirm").onclick = () => correct(...shown);
  return shown.map((mark) => {
    const place = placeLink(mark.sheet, mark.cells, mark.area);
    return make("li", {}, place, " ", make("strong", {}, told(mark)), `. ${mark.why}`);
  });
}

/** @param {Entry} entry */
function told({ heading, read_as, vendor, unit }) {
  const meaning = [read_as, vendor, unit].filter(Boolean).join(", ");
  return heading ? `“${heading}” is read as ${meaning}` : meaning;
}

/** @param {Entry} entry */
function correction(entry) {
  const place = placeOf(entry.sheet, entry.cells);
  const words = place ? `${place}: ${told(entry)}` : told(entry);
  const undo = () => {
    corrections = corrections.filter((other) => other !== entry);
    preview();
  };
  return make("li", {}, make("span", {}, words), link("Undo", undo, `Undo ${words}`));
}

/** @param {InputSheet} sheet */
function sheetLine({ name, role }) {
  const select = make("select", { ariaLabel: `Meaning of sheet ${name}` });
  offer(select, [...reading.roles, role]);
  select.value = role;
  select.onchange = () => correct({ sheet: name, read_as: select.value });
  const open = link(name, () => goTo(name), `Show sheet ${name}`);
  const className = role === IGNORE ? "unread" : "";
  return make("li", { className, ariaCurrent: String(name === shown) }, open, select);
}

/** @param {Reading["bidders"][number]} bidder */
function bidderLine({ name, included }) {
  const { box, label } = tick(name, included);
  box.onchange = () =>
    correct({ sheet: "", vendor: name, read_as: box.checked ? "Included" : "Excluded" });
  return label;
}

part("cells").onclick = ({ target, shiftKey }) => {
  const address = /** @type {HTMLElement} */ (target).dataset.address;
  if (!address) return;
  if (!shiftKey || !anchor) anchor = address;
  input("block-cells").value = anchor === address ? address : `${anchor}:${address}`;
};
part("block").onsubmit = (event) => {
  event.preventDefault();
  const [cells, read_as, vendor, unit] = ["cells", "meaning", "vendor", "unit"].map((field) =>
    input(`block-${field}`).value.trim(),
  );
  correct({ cells: cells.toUpperCase(), read_as, vendor, unit });
};
part("go-to").onsubmit = (event) => {
  event.preventDefault();
  goTo(shown, [input("go-to-row").valueAsNumber, grid?.cells.left ?? 1]);
};
