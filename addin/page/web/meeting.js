// The award meeting's controls: shows their state, and reads it back.

import { input, link, make, offer, part, say, tick } from "./dom.js";
import { engine } from "./engine.js";

// More vendors than this need scrolling, so those that are awarded or left out are put first.
const VENDORS_IN_VIEW = 10;

/** @type {Meeting | null} */
let meeting = null;
/** @type {Rule[]} */
let rules = [];
/** @type {Pin[]} */
let pins = [];

const form = /** @type {HTMLFormElement} */ (part("meeting"));
const ruleDialog = /** @type {HTMLDialogElement} */ (part("rule"));
const bidDialog = /** @type {HTMLDialogElement} */ (part("bid"));

/** @param {Meeting | null} held */
export function showMeeting(held) {
  meeting = held;
  form.hidden = !held;
  part("changes").hidden = !held?.difference;
  ({ rules, pins } = held?.choices ?? { rules: [], pins: [] });
  if (!held) return;
  const { choices } = held;
  input("max-vendors").value = String(choices.max_vendors ?? "");
  input("time-limit").value = String(choices.time_limit);
  input("splits").checked = choices.splits === true;
  input("splits").disabled = choices.splits === null;
  part("no-splits").hidden = choices.splits !== null;
  part("difference").textContent = held.difference;
  part("vendors").replaceChildren(...vendorLines(held));
  part("rules").replaceChildren(...ruleLines(held), ...pinLines(held));
}

/** @param {Meeting} held */
function vendorLines({ vendors, choices }) {
  const leftOut = new Set(choices.left_out);
  const listed = [...vendors.entries()];
  if (listed.length > VENDORS_IN_VIEW) {
    const rank = (/** @type {number} */ row) => (vendors[row].awarded || leftOut.has(row) ? 0 : 1);
    listed.sort(([one], [other]) => rank(one) - rank(other));
  }
  return listed.map(([row, { name, awarded }]) => {
    const { box, label } = tick(
      name,
      !leftOut.has(row),
      awarded ? make("small", {}, "awarded") : "",
    );
    box.value = String(row);
    return label;
  });
}

/** @param {Meeting} held */
function ruleLines({ sentences }) {
  return rules.map((rule, at) => {
    const name = rule.cells[0] || sentences[at];
    const { box, label } = tick(name, rule.on);
    box.onchange = () => Object.assign(rule, { on: box.checked });
    const words = rule.cells[0] ? make("p", { className: "note" }, sentences[at]) : "";
    const change = link("Change", () => editRule(at), `Change ${name}`);
    return make("li", {}, label, change, words);
  });
}

/** @param {Meeting} held */
function pinLines({ materials, vendors }) {
  return pins.map(([material, vendor, barred]) => {
    const words = `${materials[material]} ${barred ? "barred from" : "pinned to"} ${vendors[vendor].name}`;
    const remove = link("Remove", () => decide([material, vendor]), `Remove ${words}`);
    return make("li", {}, make("span", {}, words), remove);
  });
}

/** @returns {Choices} */
export function readChoices() {
  const boxes = [...part("vendors").querySelectorAll("input")];
  return {
    max_vendors: input("max-vendors").value ? input("max-vendors").valueAsNumber : null,
    left_out: boxes.filter((box) => !box.checked).map((box) => Number(box.value)),
    splits: input("splits").disabled ? null : input("splits").checked,
    time_limit: input("time-limit").valueAsNumber,
    rules,
    pins,
  };
}

/** Opens the rule at that place, or a new one after the last. @param {number} at */
function editRule(at) {
  if (!meeting) return;
  const rule = rules[at] ?? { cells: [], origin: null };
  const fields = [...ruleDialog.querySelectorAll("input")];
  for (const [column, field] of fields.entries()) field.value = rule.cells[column] ?? "";
  const names = meeting.vendors.map(({ name }) => name);
  offer(part("rule-materials"), meeting.materials);
  offer(part("rule-vendors"), names);
  offer(part("rule-measures"), meeting.measures);
  offer(part("rule-groups"), meeting.groups);
  say(part("rule-faults"), []);
  ruleDialog.onsubmit = async (event) => {
    event.preventDefault();
    const edited = [...rules];
    edited[at] = { cells: fields.map(({ value }) => value.trim()), on: true, origin: rule.origin };
    const { value: faults = [] } = await engine.ask("faults", { ...readChoices(), rules: edited });
    say(part("rule-faults"), faults, "bad");
    if (faults.length || !ruleDialog.open) return;
    rules = edited;
    ruleDialog.close();
    form.requestSubmit();
  };
  ruleDialog.showModal();
}

/** @param {Bid} bid */
export function fateOf([material, vendor]) {
  const pin = pins.find((each) => each[0] === material && each[1] === vendor);
  return pin && (pin[2] ? "barred" : "pinned");
}

/** Asks whether to pin or bar the award. @param {Bid} bid */
export function offerBid(bid) {
  if (!meeting || form.inert) return;
  part("bid-title").textContent =
    `${meeting.materials[bid[0]]}, from ${meeting.vendors[bid[1]].name}`;
  part("pin").onclick = () => decide(bid, false);
  part("bar-bid").onclick = () => decide(bid, true);
  part("unpin").onclick = () => decide(bid);
  part("unpin").hidden = !fateOf(bid);
  bidDialog.showModal();
}

/** Solves with the bid pinned, barred or free. @param {Bid} bid @param {boolean} [barred] */
function decide([material, vendor], barred) {
  const gives = (/** @type {Pin} */ pin) => pin[1] === vendor || (barred === false && !pin[2]);
  pins = pins.filter((pin) => pin[0] !== material || !gives(pin));
  if (barred !== undefined) pins.push([material, vendor, barred]);
  bidDialog.close();
  form.requestSubmit();
}

part("add-rule").onclick = () => editRule(rules.length);
part("cancel-rule").onclick = () => ruleDialog.close();
part("cancel-bid").onclick = () => bidDialog.close();
