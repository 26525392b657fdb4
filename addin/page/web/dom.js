// Elements are only ever made here, and strings only ever become text: never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** @param {string} id */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function input(id) {
  return /** @type {HTMLInputElement} */ (part(id));
}

/** @param {string} words @param {() => void} onclick @param {string} [label] for screen readers */
export function link(words, onclick, label) {
  return make("button", { type: "button", className: "link", onclick, ariaLabel: label }, words);
}

/** @param {string} name @param {boolean} checked @param {(Node | string)[]} others */
export function tick(name, checked, ...others) {
  const box = make("input", { type: "checkbox", checked });
  const label = make("label", { className: "tick" }, box, make("span", {}, name), ...others);
  return { box, label };
}

/**
 * Gives a drop-down or a list of suggestions its words, unless it has just those.
 * @param {HTMLElement} list @param {string[]} words
 */
export function offer(list, words) {
  const distinct = [...new Set(words)];
  const present = [...list.querySelectorAll("option")].map((option) => option.value);
  if (present.join("\n") === distinct.join("\n") && present.length) return;
  list.replaceChildren(...distinct.map((word) => make("option", { value: word }, word)));
}

/** @param {HTMLElement} place @param {string[]} lines @param {string} className */
export function say(place, lines, className = "") {
  place.replaceChildren(...lines.map((line) => make("p", { className }, line)));
}
