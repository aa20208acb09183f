// Builds elements. Every string becomes a text node, so nothing is ever parsed as markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Those that are false or undefined are left out.
 * @param {Child[]} children
 * @returns {E}
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, String(value));
  }
  return fill(element, children);
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 * @returns {E}
 */
export function fill(element, children) {
  element.replaceChildren();
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} [children]
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, attributes = {}, children = []) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} [children]
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function svg(tag, attributes = {}, children = []) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
export function button(attributes, children, action) {
  const element = html("button", attributes, children);
  element.addEventListener("click", action);
  return element;
}

/**
 * Finds an element of index.html that is of a particular type.
 * @template {Element} E
 * @param {string} id
 * @param {new () => E} type
 * @returns {E}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return find(id, HTMLElement);
}

/**
 * Reports whether a key went to a field, and so is no shortcut.
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
export function isTyping({ target }) {
  return target instanceof Element && target.matches("textarea, select, input:not([type=checkbox], [type=radio])");
}

/**
 * Returns a line that stands in for an empty list.
 * @param {string} text
 * @returns {HTMLElement}
 */
export function note(text) {
  return html("p", { class: "note" }, [text]);
}

/**
 * @param {unknown} error
 * @returns {HTMLElement}
 */
export function problem(error) {
  return html("p", { class: "notice bad", role: "alert" }, [sentence(error instanceof Error ? error.message : String(error))]);
}

/**
 * @param {string} text
 * @returns {string}
 */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {number} n
 * @returns {string}
 */
export function number(n) {
  return n.toLocaleString("en");
}

/**
 * @param {number} n
 * @param {string} noun
 * @returns {string}
 */
export function count(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * @param {number} seconds
 * @returns {string}
 */
export function duration(seconds) {
  const [factor, unit] = seconds < 1e-3 ? [1e6, "µs"] : seconds < 1 ? [1e3, "ms"] : [1, "s"];
  return `${(seconds * factor).toFixed(seconds * factor < 10 ? 1 : 0)} ${unit}`;
}

/**
 * Returns a bar that is filled to a share from 0 to 1.
 * @param {number} share
 * @returns {HTMLElement}
 */
export function gauge(share) {
  const element = html("span", { class: "gauge", "aria-hidden": true });
  element.style.setProperty("--share", `${100 * share}%`);
  return element;
}

/**
 * Hands the user a file, or shows in a panel why there is none.
 * @param {string} name
 * @param {Promise<Blob>} content
 * @param {HTMLElement} panel
 * @returns {Promise<void>}
 */
export async function download(name, content, panel) {
  try {
    const url = URL.createObjectURL(await content);
    html("a", { href: url, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  } catch (error) {
    panel.prepend(problem(error));
  }
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function notice(text) {
  return html("p", { class: "notice" }, [sentence(text)]);
}

/**
 * @param {string[]} labels
 * @returns {HTMLElement}
 */
export function chips(labels) {
  return html("span", { class: "chips" }, labels.map((label) => html("span", { class: "chip" }, [label])));
}
