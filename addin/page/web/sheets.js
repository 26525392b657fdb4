// Shows the report's sheets as tabs. It knows the kinds of block, and no sheet by name.

import { make, part } from "./dom.js";
import { table, textOf } from "./tables.js";

let wanted = ""; // the sheet that the buyer last opened

/** @param {Sheet[]} sheets @param {boolean} again whether to stay on the buyer's sheet */
export function showSheets(sheets, again) {
  if (!again) wanted = "";
  const tabs = sheets.map(({ name }, index) => {
    const onclick = () => {
      wanted = name;
      open(index);
    };
    return make("button", { id: `tab-${index}`, role: "tab", onclick }, name);
  });
  /** @param {number} index */
  function open(index) {
    tabs.forEach((tab, at) => {
      tab.setAttribute("aria-selected", String(at === index));
      tab.setAttribute("aria-controls", "sheet");
      tab.tabIndex = at === index ? 0 : -1;
    });
    part("sheet").setAttribute("aria-labelledby", tabs[index].id);
    part("sheet").replaceChildren(...blocks(JSON.parse(sheets[index].blocks)));
    requestAnimationFrame(makeRoom);
  }
  part("tabs").replaceChildren(...tabs);
  part("tabs").onkeydown = (event) => {
    const at = tabs.findIndex((tab) => tab.tabIndex === 0);
    const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to % tabs.length)?.focus();
    tabs.at(to % tabs.length)?.click();
  };
  const index = sheets.findIndex(({ name }) => name === wanted);
  open(Math.max(index, 0));
}

/** A table that does not fit beside the award meeting gets the whole width. */
function makeRoom() {
  part("report").classList.remove("wide");
  const frames = [...part("sheet").querySelectorAll(".frame")];
  const isWide = frames.some((frame) => frame.scrollWidth > frame.clientWidth + 1);
  part("report").classList.toggle("wide", isWide);
}

/** @param {Block[]} described */
function blocks(described) {
  /** @type {HTMLElement[]} */
  const elements = [];
  for (const block of described) {
    if (block.kind === "heading") {
      elements.push(make("h2", {}, block.text));
    } else if (block.kind === "text") {
      elements.push(make("p", { className: block.tone }, block.text));
    } else if (block.kind === "fact") {
      if (elements.at(-1)?.tagName !== "DL") elements.push(make("dl"));
      const value = make("dd", { className: block.strong ? "strong" : "" }, block.text);
      elements.at(-1)?.append(make("dt", {}, block.label), value);
    } else {
      const chart = block.chart ? [bars(block, block.chart)] : [];
      elements.push(make("div", { className: "exhibit" }, table(block), ...chart));
    }
  }
  return elements;
}

/** @param {Table} block @param {NonNullable<Table["chart"]>} chart */
function bars({ rows }, { title, values }) {
  const low = Math.min(0, ...values);
  const span = Math.max(0, ...values) - low || 1;
  const lines = values.flatMap((value, at) => {
    const bar = make("span", { className: "bar" });
    bar.style.setProperty("--from", String((Math.min(value, 0) - low) / span));
    bar.style.setProperty("--size", String(Math.abs(value) / span));
    const [label, amount] = rows[at].map(textOf);
    return [make("span", { className: "label" }, label), make("span", {}, bar, amount)];
  });
  const plot = make("div", { className: "bars" }, ...lines);
  return make("figure", {}, make("figcaption", {}, title), plot);
}
