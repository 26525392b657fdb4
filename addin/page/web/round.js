// The round with the vendors: bid sheets out, bids in, orders out. And the workbook's download.

import { input, make, part, say } from "./dom.js";
import { engine } from "./engine.js";

/**
 * Shows that `button` is at work until the reply comes, and in `place` what it says.
 * @template {{lines: string[]}} Value
 * @param {HTMLElement} button @param {HTMLElement} place @param {() => Promise<Reply<Value>>} ask
 */
async function awaited(button, place, ask) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  const { value, errors = [] } = await ask();
  button.ariaBusy = "false";
  say(place, value?.lines ?? errors, value ? "" : "bad");
  return value;
}

/** @param {string} id @param {string} place @param {() => Promise<Reply<Handout>>} ask */
function downloads(id, place, ask) {
  let address = "";
  part(id).onclick = async () => {
    const handout = await awaited(part(id), part(place), ask);
    if (!handout) return;
    URL.revokeObjectURL(address);
    address = URL.createObjectURL(handout.content);
    make("a", { href: address, download: handout.name }).click();
  };
}

/** Enters returned bid sheets into the workbook. True if any were taken. @param {File[]} files */
export async function collect(files) {
  const oldestFirst = files.sort((one, other) => one.lastModified - other.lastModified);
  const ask = () => engine.ask("collect", ...oldestFirst);
  return (await awaited(part("collect"), part("collected"), ask))?.taken ?? false;
}

export function clearRound() {
  for (const id of ["requested", "collected", "ordered"]) say(part(id), []);
}

downloads("download", "notes", () => engine.ask("download", "workbook"));
downloads("request", "requested", () =>
  engine.ask("download", "bid sheets", input("feedback").checked),
);
downloads("orders", "ordered", () => engine.ask("download", "orders"));
part("collect").onclick = () => input("returns").click();
