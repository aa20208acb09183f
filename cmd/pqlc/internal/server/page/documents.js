// The editor's documents, which the browser keeps between visits.

import { button, fill, html, part } from "./dom.js";
import { field } from "./editor.js";
import { tokenize } from "./syntax.js";

const key = "documents";

/** @returns {string[]} */
function load() {
  try {
    const saved = JSON.parse(localStorage.getItem(key) ?? "[]");
    return Array.isArray(saved) ? saved.filter((text) => typeof text === "string") : [];
  } catch {
    return [];
  }
}

let texts = load();
let current = -1;
let switched = () => {};

/**
 * Names a document by its opening comment, its first rule, or else by what it asks.
 * @param {string} text
 * @returns {string}
 */
function titleOf(text) {
  const tokens = tokenize(text.slice(0, 2000)).filter(({ kind }) => kind !== "space");
  if (tokens[0]?.kind === "comment") return tokens[0].text.slice(2).trim();
  const asked = tokens.findIndex((token) => /^(RULE|WHERE)$/i.test(token.text));
  if (/^RULE$/i.test(tokens[asked]?.text) && tokens[asked + 1]?.kind === "string") return tokens[asked + 1].text.replaceAll('"', "");
  return text.slice(tokens[asked + 1]?.start, 2000).trim().replace(/\s+/g, " ").slice(0, 40) || "New query";
}

/** @returns {void} */
function save() {
  try {
    localStorage.setItem(key, JSON.stringify(texts.filter((text) => text.trim())));
  } catch {
    part("fault").textContent = "The browser has no room to save this query.";
  }
  fill(part("documents"), [
    ...texts.map((text, i) => html("span", {}, [
      button({ "aria-current": i === current, title: text }, [titleOf(text)], () => choose(i)),
      texts.length > 1 && button({ class: "close", "aria-label": `Delete ${titleOf(text)}` }, ["×"], () => remove(i)),
    ])),
    button({ id: "new-document", "aria-label": "New query", title: "New query" }, ["+"], () => choose(texts.push("") - 1)),
  ]);
}

/**
 * @param {number} i
 * @returns {void}
 */
function choose(i) {
  field.value = texts[(current = i)];
  save();
  switched();
}

/**
 * @param {number} i
 * @returns {void}
 */
function remove(i) {
  texts.splice(i, 1);
  choose(Math.min(current - Number(i < current), texts.length - 1));
}

/**
 * Puts a text in the editor, as the document that has it or else as a new one, so that nothing is written over.
 * @param {string} text
 * @returns {void}
 */
export function openDocument(text) {
  if (!texts.includes(text)) {
    if (texts[current]?.trim() === "") texts[current] = text;
    else texts.push(text);
  }
  field.value = texts[(current = texts.indexOf(text))];
  save();
}

/**
 * @param {() => void} listener Is called when the user goes to another document.
 * @returns {void}
 */
export function onSwitch(listener) {
  switched = listener;
}

field.addEventListener("input", () => {
  if (current < 0) return;
  texts[current] = field.value;
  save();
});
// Another tab of the browser may have saved documents, which a save from here must not drop.
addEventListener("storage", (event) => {
  if (event.key !== key) return;
  texts = load();
  if ((current = texts.indexOf(field.value)) < 0) current = texts.length;
});
