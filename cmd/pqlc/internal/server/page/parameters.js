// A field for each $name of the query.

import { fill, html, part } from "./dom.js";
import { tokenize } from "./syntax.js";

/** @type {Map<string, string>} Values outlive their fields, since a name is retyped letter by letter. */
const values = new Map();

/** @type {(query: string) => string[]} */
const namesIn = (query) => [...new Set(tokenize(query).filter(({ kind }) => kind === "parameter").map(({ text }) => text.slice(1)))];

/**
 * @param {string} query
 * @param {Record<string, string>} [given]
 * @returns {void}
 */
export function showParameters(query, given = {}) {
  for (const [name, value] of Object.entries(given)) values.set(name, value);
  fill(part("parameters"), namesIn(query).map((name) => {
    const field = html("input", { name, value: values.get(name), list: "known-labels", autocomplete: "off" });
    field.addEventListener("input", () => values.set(name, field.value));
    return html("label", {}, [html("code", {}, [`$${name} `]), field]);
  }));
}

/**
 * Returns the values that the user has given. The server names those that are missing.
 * @param {string} query
 * @returns {Record<string, string>}
 */
export function parametersOf(query) {
  return Object.fromEntries(namesIn(query).flatMap((name) => (values.get(name) ? [[name, values.get(name) ?? ""]] : [])));
}
