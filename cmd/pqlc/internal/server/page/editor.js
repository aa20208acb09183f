// The query editor: a transparent text area over a coloured copy of its text.

import { Latest, Refusal, post } from "./api.js";
import { fill, find, html, part, sentence } from "./dom.js";
import { highlight } from "./syntax.js";

/** @import { Completion } from "./api.js" */

export const field = find("query", HTMLTextAreaElement);
const mirror = part("mirror");
const list = part("suggestions");
const suggesting = new Latest();

/** @type {Completion | undefined} */
let offer;
let chosen = 0;

/**
 * The server counts characters, and JavaScript UTF-16 units.
 * @param {number} characters
 * @returns {number}
 */
function toUnits(characters) {
  return Array.from(field.value).slice(0, characters).join("").length;
}

/**
 * @param {{start: number, end: number}[]} faults
 * @returns {void}
 */
function paint(faults) {
  const atEnd = faults.some(({ start }) => start >= field.value.length);
  // The last span gives a trailing line break a line, and a fault at the end a place.
  fill(mirror, [...highlight(field.value, faults), html("span", { class: atEnd && "faulty" }, ["\u00a0"])]);
}

/**
 * Shows what is wrong with the text, or with no error, that nothing is known to be.
 * @param {unknown} [error]
 * @returns {void}
 */
export function showFault(error) {
  const refusals = error instanceof Refusal ? [error, ...error.more] : [];
  const positions = refusals.flatMap(({ position }) => position ?? []);
  paint(positions.map(({ start, end }) => ({ start: toUnits(start), end: toUnits(Math.max(end, start + 1)) })));
  field.setAttribute("aria-invalid", String(positions.length > 0));
  fill(part("fault"), refusals.length === 0 ? [error instanceof Error && sentence(error.message)] : refusals.flatMap(({ position, message }, i) => [
    i > 0 && "\n", position && html("b", {}, [`${position.line}:${position.column} `]), sentence(message),
  ]));
}

/**
 * Returns the place of the cursor, in characters.
 * @returns {number}
 */
export function cursor() {
  return Array.from(field.value.slice(0, field.selectionStart)).length;
}

/**
 * Replaces part of the text as typing would, so that it can be undone.
 * @param {number} start
 * @param {number} end
 * @param {string} text
 * @returns {void}
 */
export function replace(start, end, text) {
  field.focus();
  field.setSelectionRange(start, end);
  if (!document.execCommand("insertText", false, text)) {
    field.setRangeText(text, start, end, "end");
    field.dispatchEvent(new Event("input"));
  }
  closeSuggestions();
}

/** @returns {void} */
export function closeSuggestions() {
  suggesting.cancel();
  offer = undefined;
  list.hidden = true;
  field.removeAttribute("aria-activedescendant");
}

/** @returns {void} */
function suggest() {
  offer = undefined;
  list.ariaBusy = "true";
  suggesting.run((signal) => post("complete", { query: field.value, cursor: cursor() }, signal), showSuggestions, closeSuggestions);
}

/**
 * @param {Completion} completion
 * @returns {void}
 */
function showSuggestions({ start, end, suggestions }) {
  [start, end] = [toUnits(start), toUnits(end)];
  if (suggestions.every(({ text }) => text === field.value.slice(start, end))) return closeSuggestions();
  // A folder comes without its closing quote, for a shell to go on from. Here Backspace does that.
  suggestions = suggestions.map(({ text, kind }) => ({ text: kind === "folder" ? `${text}"` : text, kind }));
  offer = { start, end, suggestions };
  fill(list, suggestions.map(({ text, kind }, i) => {
    const item = html("li", { role: "option", id: `suggestion-${i}` }, [html("span", {}, [text]), html("small", {}, [kind])]);
    item.addEventListener("pointerdown", (event) => {
      event.preventDefault(); // keeps the focus in the text
      accept(i);
    });
    return item;
  }));
  list.hidden = false;
  list.ariaBusy = "false";
  const anchor = boxAt(start);
  list.style.left = `${Math.max(0, Math.min(anchor.left - 10, innerWidth - list.offsetWidth - 8))}px`;
  list.style.top = `${anchor.bottom + 4}px`;
  choose(0);
}

/**
 * Returns where on the screen a character of the text is.
 * @param {number} offset
 * @returns {DOMRect}
 */
function boxAt(offset) {
  for (const { firstChild: text } of mirror.children) {
    if (!(text instanceof Text)) continue;
    if (offset < text.length) {
      const range = new Range();
      range.setStart(text, offset);
      range.setEnd(text, offset + 1);
      return range.getBoundingClientRect();
    }
    offset -= text.length;
  }
  return field.getBoundingClientRect();
}

/**
 * @param {number} index
 * @returns {void}
 */
function choose(index) {
  const items = Array.from(list.children);
  chosen = (index + items.length) % items.length;
  items.forEach((item, i) => item.setAttribute("aria-selected", String(i === chosen)));
  items[chosen].scrollIntoView({ block: "nearest" });
  field.setAttribute("aria-activedescendant", items[chosen].id);
}

/**
 * @param {number} index
 * @returns {void}
 */
function accept(index) {
  if (offer) replace(offer.start, offer.end, offer.suggestions[index].text);
}

/**
 * Tab leaves the editor unless suggestions are shown, so the keyboard is never trapped.
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  if (event.isComposing) return;
  if (event.ctrlKey && event.key === " ") suggest();
  else if (event.key === "Escape") closeSuggestions();
  else if (!offer || event.ctrlKey || event.metaKey || event.shiftKey) return;
  else if (event.key === "ArrowDown") choose(chosen + 1);
  else if (event.key === "ArrowUp") choose(chosen - 1);
  else if (event.key === "Enter" && offer.suggestions[chosen].text === field.value.slice(offer.start, offer.end)) return;
  else if (event.key === "Tab" || event.key === "Enter") accept(chosen);
  else return closeSuggestions();
  event.preventDefault();
}

field.addEventListener("keydown", onKey);
field.addEventListener("blur", closeSuggestions);
field.addEventListener("pointerdown", closeSuggestions);
field.addEventListener("input", (event) => {
  showFault();
  const typed = event instanceof InputEvent && (event.data?.length === 1 || event.inputType === "deleteContentBackward");
  const before = field.value.slice(0, field.selectionStart);
  const inString = (before.replace(/\\[^]/g, "").match(/"/g)?.length ?? 0) % 2 === 1;
  if (typed && (inString || /[A-Za-z_]$/.test(before))) suggest();
  else closeSuggestions();
});
