// A part of the buyer's own sheet, marked with what each column, block and row was taken for.
//
// It is built once, and painted again after each correction, so that no control loses the focus.

import { make, offer } from "./dom.js";

export const IGNORE = "Ignore";
const HEADINGS = "Headings";
const INCLUDED = "Included";
const AS_DATA = "Data";
const AS_TITLE = "Title";
const EVERY_VENDOR = "–";
const OTHER_VENDOR = "Another name…";
const LAST_ROW = 1048576;
const MOST_OFFERED = 200; // vendors in a drop-down; any other can be typed
const SHADES = 6; // of page.css, by which the vendors' columns are told apart

/** @param {number} column counted from 1 @returns {string} */
export function letters(column) {
  const last = String.fromCharCode(65 + ((column - 1) % 26));
  return column > 26 ? letters(Math.floor((column - 1) / 26)) + last : last;
}

/** @param {{area: Area | null}} place @param {number | null} row @param {number | null} column */
function covers({ area }, row, column) {
  if (!area) return false;
  const inRows = row === null || (area[0] <= row && row <= area[2]);
  return inRows && (column === null || (area[1] <= column && column <= area[3]));
}

/** @param {Mark} mark */
function isBlock({ kind, area }) {
  return kind === "column" && area !== null && (area[0] > 1 || area[2] < LAST_ROW);
}

/** @param {HTMLSelectElement} select @param {string[]} words @param {string} value */
function choose(select, words, value) {
  offer(select, [...words, value]);
  select.value = value;
}

export class Grid {
  element = make("table", { className: "grid" });
  cells;
  #correct;
  #columns;
  #blocks = "";
  /** @type {(() => void)[]} */
  #painters = [];
  /** @type {Mark[]} */
  #marks = [];
  /** @type {Reading["errors"]} */
  #errors = [];
  /** @type {string[]} */
  #vendors = [];
  /** @type {string[]} */
  #ofVendors = [];
  /** @type {InputSheet} */
  #sheet = { name: "", role: IGNORE, meanings: [], rowMeanings: [] };

  /** @param {Cells} cells @param {(entry: Partial<Entry>) => void} correct */
  constructor(cells, correct) {
    this.cells = cells;
    this.#correct = correct;
    this.#columns = (cells.rows[0] ?? []).map((_, at) => cells.left + at);
  }

  /** @param {Reading} reading @param {InputSheet} sheet */
  paint(reading, sheet) {
    this.#sheet = sheet;
    this.#ofVendors = reading.ofVendors;
    this.#marks = reading.marks.filter((mark) => mark.sheet === sheet.name).reverse();
    this.#errors = reading.errors.filter((error) => error.sheet === sheet.name);
    this.#vendors = reading.bidders.map(({ name }) => name);
    const { top, rows } = this.cells;
    const inView = this.#marks.filter(isBlock).map(({ area }) => /** @type {Area} */ (area));
    const starts = inView.filter((area) => area[2] >= top && area[0] < top + rows.length);
    const tops = [...new Set(starts.map((area) => Math.max(area[0], top)))].sort();
    if (!this.#painters.length || this.#blocks !== String(tops)) this.#build(tops);
    this.#blocks = String(tops);
    for (const paint of this.#painters) paint();
  }

  /** As where bidders are stacked: no meaning then holds for a whole column. */
  get #isAllBlocks() {
    const columns = this.#marks.filter(({ kind }) => kind === "column");
    return columns.some(({ guessed }) => guessed) && columns.every(isBlock);
  }

  /** A list names its vendors in a column, and has no columns that belong to one. */
  get #hasVendorColumns() {
    const isList = this.#marks.some((mark) => mark.read_as === "Vendor" && mark.sure);
    return this.#sheet.role === "Quotes" && (!isList || this.#marks.some(({ vendor }) => vendor));
  }

  /** @param {number} row */
  #isTitle(row) {
    const tops = this.#marks.filter((m) => m.read_as === HEADINGS).map((m) => m.area?.[0] ?? 0);
    return tops.length > 0 && row < Math.min(...tops);
  }

  /** @param {number[]} tops the rows at which blocks begin, and get controls of their own */
  #build(tops) {
    this.#painters = [];
    const body = this.cells.rows.flatMap((texts, at) => {
      const row = this.cells.top + at;
      const cells = texts.map((text, at) => this.#cell(row, this.#columns[at], text));
      const line = make("tr", {}, this.#rowControl(row), ...cells);
      return tops.includes(row) ? [this.#controls(row), line] : [line];
    });
    const head = make("thead", {}, this.#controls(null));
    this.element.replaceChildren(head, make("tbody", {}, ...body));
  }

  /** @param {number | null} row where a block begins, or null for whole columns */
  #controls(row) {
    const labels = [row ? `From row ${row}` : "Column", "Read as", "Vendor"].map((label) =>
      make("span", {}, label),
    );
    const corner = make("th", { scope: "row" }, ...labels);
    this.#painters.push(() => {
      labels[1].hidden = !row && this.#isAllBlocks;
      labels[2].hidden = labels[1].hidden || !this.#hasVendorColumns;
    });
    const heads = this.#columns.map((column) => this.#columnControl(column, row));
    return make("tr", { className: "controls" }, corner, ...heads);
  }

  /** @param {number} column @param {number | null} row */
  #columnControl(column, row) {
    const name = `column ${letters(column)}${row ? ` from row ${row}` : ""}`;
    const meaning = make("select", { ariaLabel: `Meaning of ${name}` });
    const vendor = make("select", { ariaLabel: `Vendor of ${name}` });
    const typed = make("input", { ariaLabel: `Vendor's name for ${name}`, hidden: true });
    const title = make("span");
    const head = make("th", { scope: "col" }, title, meaning, vendor, typed);
    const found = () =>
      this.#marks.find(
        (m) => m.kind === "column" && isBlock(m) === !!row && covers(m, row, column),
      );
    const blockRows = () => this.#marks.find((m) => isBlock(m) && covers(m, row, null))?.area;
    /** @param {Partial<Entry>} change */
    const correct = (change) => {
      const mark = found();
      const [top, , bottom] = row ? (mark?.area ?? blockRows() ?? []) : [];
      const letter = letters(column);
      const cells = row ? `${letter}${top}:${letter}${bottom}` : letter;
      const heading = mark?.cells === cells ? mark.heading : "";
      const read_as = change.read_as ?? meaning.value;
      const vendor = this.#ofVendors.includes(read_as) ? mark?.vendor : "";
      const unit = read_as === mark?.read_as ? mark.unit : "";
      this.#correct({ cells, heading, read_as, vendor, unit, ...change });
    };
    /** A column that is given a vendor holds its prices, unless it is known to hold more. */
    const give = (/** @type {string} */ name) =>
      correct({ vendor: name, ...(name && meaning.value === IGNORE && { read_as: "Unit price" }) });
    meaning.onchange = () => correct({});
    vendor.onchange = () => {
      typed.hidden = vendor.value !== OTHER_VENDOR;
      if (typed.hidden) give(vendor.value === EVERY_VENDOR ? "" : vendor.value);
    };
    typed.onchange = () => give(typed.value.trim());
    this.#painters.push(() => {
      const mark = found();
      title.textContent = [letters(column), mark?.heading, mark?.unit].filter(Boolean).join(" · ");
      head.title = mark?.why ?? "";
      head.className = this.#look(mark);
      choose(meaning, this.#sheet.meanings, mark?.read_as || IGNORE);
      const names = [
        EVERY_VENDOR,
        ...this.#headings(column, row),
        ...this.#vendors.slice(0, MOST_OFFERED),
      ];
      const chosen = mark?.vendor || EVERY_VENDOR;
      if (chosen === typed.value.trim() && document.activeElement !== typed) typed.hidden = true;
      choose(vendor, [...names, chosen, OTHER_VENDOR], typed.hidden ? chosen : OTHER_VENDOR);
      meaning.hidden = !row && this.#isAllBlocks;
      vendor.hidden = meaning.hidden || !this.#hasVendorColumns;
    });
    return head;
  }

  /** The words above a column's figures, one of which may be its vendor's name. */
  #headings(/** @type {number} */ column, /** @type {number | null} */ row) {
    const { top, left, rows } = this.cells;
    const from = row ? Math.max(row - top - 4, 0) : 0;
    const texts = rows.slice(from).map((line) => line[column - left]);
    const figures = texts.findIndex(
      (text, at) => from + at + top >= (row ?? 0) && /^\d/.test(text),
    );
    return texts.slice(0, Math.max(figures, 1)).filter((text) => /\p{L}/u.test(text));
  }

  /** @param {number} row */
  #rowControl(row) {
    const meaning = make("select", { ariaLabel: `Meaning of row ${row}` });
    const vendor = make("small");
    const head = make("th", { scope: "row" }, make("span", {}, String(row)), meaning, vendor);
    const found = () => this.#marks.find((m) => m.kind === "rows" && covers(m, row, null));
    meaning.onchange = () => {
      const read_as = [AS_DATA, AS_TITLE].includes(meaning.value) ? INCLUDED : meaning.value;
      const isPlain = [INCLUDED, HEADINGS, IGNORE].includes(read_as);
      this.#correct({ cells: `${row}:${row}`, read_as, vendor: isPlain ? "" : found()?.vendor });
    };
    this.#painters.push(() => {
      const mark = found();
      const usual = this.#isTitle(row) ? AS_TITLE : AS_DATA;
      const value = mark && mark.read_as !== INCLUDED ? mark.read_as : usual;
      // Where vendors run down the side, a row means what a column otherwise does.
      const words = [usual, HEADINGS, IGNORE];
      choose(meaning, words.includes(value) ? words : [...words, ...this.#sheet.meanings], value);
      vendor.textContent = mark?.vendor ?? "";
      head.title = mark?.why ?? "";
      head.className = mark ? this.#look(mark) : "plain";
    });
    return head;
  }

  /** @param {number} row @param {number} column @param {string} text */
  #cell(row, column, text) {
    const cell = make("td", { title: text }, text);
    cell.dataset.address = letters(column) + row;
    this.#painters.push(() => {
      const here = this.#marks.filter((mark) => covers(mark, row, column));
      const line = here.find(({ kind }) => kind === "rows");
      const mark = line && line.read_as !== INCLUDED ? line : here.find((m) => m.kind === "column");
      cell.className = this.#look(this.#isTitle(row) ? undefined : mark);
      cell.classList.toggle(
        "faulty",
        this.#errors.some((error) => covers(error, row, column)),
      );
    });
    return cell;
  }

  /** The classes of page.css for what was read so. @param {Mark | undefined} mark */
  #look(mark) {
    if (this.#sheet.role === IGNORE) return "unread";
    const doubt = mark && !mark.sure ? " unsure" : "";
    if (!mark?.read_as || mark.read_as === IGNORE) return `unread${doubt}`;
    if (mark.read_as === HEADINGS) return `headings${doubt}`;
    const shade = this.#vendors.indexOf(mark.vendor) % SHADES;
    return (mark.vendor ? `vendor-${shade}` : "read") + doubt;
  }
}
