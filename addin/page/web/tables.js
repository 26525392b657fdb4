// A result table: paged and searched if it is long, and scrolled if it is wide.

import { make } from "./dom.js";
import { fateOf, offerBid } from "./meeting.js";

// A long table is shown a part at a time, small enough to lay out without a pause.
const CELLS_AT_A_TIME = 2500;
const FEWEST_ROWS_AT_A_TIME = 25;
const ROWS_WORTH_SEARCHING = 20;
// Text of more characters than this is a sentence, which wraps. A name does not.
const LONGEST_NAME = 32;
// Columns that stay in view may take this share of a table's width.
const MOST_FROZEN = 0.45;

/** @param {Cell | undefined} cell */
export function textOf(cell) {
  return typeof cell === "object" ? cell.text : (cell ?? "");
}

/** @param {Table} block @param {Cell[]} cells */
function row({ columns }, cells) {
  const made = columns.map(({ numeric }, at) => {
    const cell = cells[at];
    const text = textOf(cell);
    const element = at ? make("td", {}, text) : make("th", { scope: "row" }, text);
    element.classList.toggle("number", numeric);
    element.classList.toggle("sentence", text.length > LONGEST_NAME);
    if (typeof cell === "object") {
      if (cell.fill) element.style.backgroundColor = `#${cell.fill}`;
      if (cell.strong) element.replaceChildren(make("strong", {}, text));
      if (cell.bid) element.replaceChildren(bidButton(cell.bid, element.childNodes));
    }
    return element;
  });
  return make("tr", {}, ...made);
}

/** @param {Bid} bid @param {Iterable<Node>} content */
function bidButton(bid, content) {
  const fate = fateOf(bid);
  const onclick = () => offerBid(bid);
  const marked = fate ? [make("small", { className: fate }, fate), " "] : [];
  return make("button", { className: "bid", tabIndex: -1, onclick }, ...marked, ...content);
}

/** The arrow keys go from bid to bid, so that Tab need not. @param {KeyboardEvent} event */
function moveAmongBids(event) {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
  const frame = /** @type {HTMLElement} */ (event.currentTarget);
  let bids = [...frame.querySelectorAll("button")];
  if (!step || !bids.length) return;
  event.preventDefault();
  const here = /** @type {HTMLButtonElement} */ (event.target);
  const columnOf = (/** @type {Element} */ bid) => bid.closest("td")?.cellIndex;
  if (here !== frame && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
    bids = bids.filter((bid) => columnOf(bid) === columnOf(here));
  }
  bids[here === frame ? 0 : bids.indexOf(here) + step]?.focus();
}

/** Keeps the first columns in view, and gives buttons that tell of those which are not. */
export function sideways(/** @type {HTMLTableElement} */ grid, /** @type {number} */ frozen) {
  const frame = /** @type {HTMLElement} */ (grid.parentElement);
  const heads = () => [...grid.rows[0].cells];
  let kept = 0; // the width of the columns that stay
  /** @param {number} way */
  const button = (way) => {
    const onclick = () => frame.scrollBy({ left: way * (frame.clientWidth - kept) * 0.8 });
    return make("button", { hidden: true, onclick });
  };
  const [back, on] = [button(-1), button(1)];
  function count() {
    const { left, right } = frame.getBoundingClientRect();
    const boxes = heads()
      .filter((head) => !head.style.left)
      .map((head) => head.getBoundingClientRect());
    const before = boxes.filter((box) => box.left < left + kept - 2).length;
    const after = boxes.filter((box) => box.right > right + 2).length;
    const words = (/** @type {number} */ more) => `${more} more column${more > 1 ? "s" : ""}`;
    Object.assign(back, { hidden: !before, textContent: `← ${words(before)}` });
    Object.assign(on, { hidden: !after, textContent: `${words(after)} →` });
  }
  function freeze() {
    kept = 0;
    let fits = true;
    const lefts = heads()
      .slice(0, frozen)
      .map(({ offsetWidth }) => {
        fits &&= kept + offsetWidth <= MOST_FROZEN * frame.clientWidth;
        kept += fits ? offsetWidth : 0;
        return fits ? `${kept - offsetWidth}px` : "";
      });
    for (const { cells } of grid.rows) {
      for (const [at, left] of lefts.entries()) {
        cells[at].style.left = left;
        cells[at].classList.toggle("frozen", left !== "");
      }
    }
    frame.style.scrollPaddingLeft = `${kept}px`;
    count();
  }
  frame.onscroll = count;
  new ResizeObserver(freeze).observe(frame);
  new MutationObserver(freeze).observe(grid.tBodies[0], { childList: true });
  return [back, on];
}

/** @param {Table} block */
export function table(block) {
  const headings = block.columns.map(({ heading, numeric }) =>
    make("th", { scope: "col", className: numeric ? "number" : "" }, heading),
  );
  const body = make("tbody");
  const grid = make("table", {}, make("thead", {}, make("tr", {}, ...headings)), body);
  if (block.total) grid.append(make("tfoot", {}, row(block, block.total)));
  const frame = make("div", { className: "frame", tabIndex: 0, role: "group" }, grid);
  frame.setAttribute("aria-label", `Table by ${block.columns[0].heading}`);
  frame.onkeydown = moveAmongBids;
  const isLong = block.rows.length > ROWS_WORTH_SEARCHING;
  frame.classList.toggle("long", isLong);
  if (!isLong) body.append(...block.rows.map((cells) => row(block, cells)));
  const hasBids = block.rows.some((cells) => cells.some((c) => typeof c === "object" && c.bid));
  const hint = hasBids ? [make("span", {}, "Click a bid to pin or bar that award.")] : [];
  const paging = isLong ? pager(block, body, frame) : [];
  const controls = [...hint, ...paging, ...sideways(grid, block.frozen)];
  return make(
    "div",
    { className: "table" },
    make("div", { className: "pager" }, ...controls),
    frame,
  );
}

/** Controls that fill `body`. @param {Table} block @param {Element} body @param {Element} frame */
function pager(block, body, frame) {
  const step = Math.max(Math.floor(CELLS_AT_A_TIME / block.columns.length), FEWEST_ROWS_AT_A_TIME);
  let found = block.rows;
  let first = 0;
  const search = make("input", { type: "search", placeholder: "Find a row" });
  search.setAttribute("aria-label", search.placeholder);
  const place = make("span", { role: "status" });
  const back = make("button", { onclick: () => show(first - step) }, "Previous");
  const on = make("button", { onclick: () => show(first + step) }, "Next");
  /** @param {number} from */
  function show(from) {
    if (from < 0 || (from > 0 && from >= found.length)) return;
    first = from;
    const rows = found.slice(first, first + step);
    body.replaceChildren(...rows.map((cells) => row(block, cells)));
    frame.scrollTop = 0;
    const [low, high, all] = [first + 1, first + rows.length, found.length].map((count) =>
      count.toLocaleString("en"),
    );
    place.textContent = rows.length ? `Rows ${low} to ${high} of ${all}` : "No row holds that";
    back.hidden = on.hidden = found.length <= step;
    back.setAttribute("aria-disabled", String(first === 0));
    on.setAttribute("aria-disabled", String(first + step >= found.length));
  }
  search.oninput = () => {
    const words = search.value.trim().toLowerCase();
    found = block.rows.filter((cells) =>
      cells.some((cell) => textOf(cell).toLowerCase().includes(words)),
    );
    show(0);
  };
  show(0);
  return [search, place, back, on];
}
