// Cuts PQL into tokens, for colouring it and for editing its FROM clause. The server does all parsing.

import { html } from "./dom.js";

/** @typedef {"comment" | "string" | "number" | "keyword" | "function" | "parameter" | "plain" | "space"} Kind */
/** @typedef {{kind: Kind, text: string, start: number, end: number}} Token */

const pattern = /(--.*)|("(?:[^"\\]|\\[^])*"?|[“”„][^"“”„]*["“”„]?)|([\d.]+)|(\$?[A-Za-z_]\w*)|(\s+)|[^]/gu;

/** @type {Map<string, Kind>} */
const words = new Map();

/**
 * @param {{keywords: string[], functions: string[]}} language
 * @returns {void}
 */
export function learn({ keywords, functions }) {
  for (const word of keywords) words.set(word.toUpperCase(), "keyword");
  for (const word of functions) words.set(word.toUpperCase(), "function");
}

/**
 * @param {string} source
 * @returns {Token[]}
 */
export function tokenize(source) {
  return Array.from(source.matchAll(pattern), ({ 0: text, 1: comment, 2: string, 3: digits, 5: space, index }) => {
    /** @type {Kind} */
    const kind = comment ? "comment" : string ? "string" : digits ? "number" : space ? "space" : /^\$./.test(text) ? "parameter" : (words.get(text.toUpperCase()) ?? "plain");
    return { kind, text, start: index, end: index + text.length };
  });
}

/**
 * Returns coloured text, in which ranges may be marked as at fault.
 * @param {string} source
 * @param {{start: number, end: number}[]} [faults]
 * @returns {HTMLElement[]}
 */
export function highlight(source, faults = []) {
  return tokenize(source).map(({ kind, text, start, end }) => {
    const faulty = faults.some((fault) => start < fault.end && fault.start < end);
    return html("span", { class: faulty ? `${kind} faulty` : kind }, [text]);
  });
}

/**
 * @param {string} source
 * @returns {HTMLElement}
 */
export function code(source) {
  return html("code", {}, highlight(source));
}

/**
 * PQL's strings are JSON's.
 * @param {string} text
 * @returns {string}
 */
export function quote(text) {
  return JSON.stringify(text);
}

/**
 * Finds the outermost FROM clause: the range after the keyword, and the text of each location in it.
 * @param {string} source
 * @returns {{start: number, end: number, locations: string[]} | undefined}
 */
export function findFrom(source) {
  /** @type {{start: number, end: number, locations: string[]} | undefined} */
  let clause;
  let depth = 0;
  let from = -1;
  for (const { kind, text, start, end } of tokenize(source)) {
    if (kind === "space" || kind === "comment") continue;
    const outermost = depth === 0 ? text.toUpperCase() : "";
    depth += Number(text === "(") - Number(text === ")");
    if (!clause) {
      if (outermost === "FROM") clause = { start: end, end, locations: [] };
      continue;
    }
    if (["WHERE", "REQUIRE", "GROUP", "ORDER", "LIMIT", ";"].includes(outermost)) break;
    clause.end = end;
    if (outermost === ",") {
      from = -1;
    } else if (from < 0) {
      from = start;
      clause.locations.push(text);
    } else {
      clause.locations[clause.locations.length - 1] = source.slice(from, end);
    }
  }
  return clause;
}

/**
 * Reports whether a text has a RULE statement. A variable may be called "rule" too, but no string follows that.
 * @param {string} source
 * @returns {boolean}
 */
export function hasRule(source) {
  const tokens = tokenize(source).filter(({ kind }) => kind !== "space" && kind !== "comment");
  return tokens.some(({ text }, i) => text.toUpperCase() === "RULE" && ["string", "parameter"].includes(tokens[i + 1]?.kind));
}
