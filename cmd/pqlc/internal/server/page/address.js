// Keeps the query, its options and the model in the URL's fragment, which has no limit on its length.

/** @import { Question, Settings } from "./api.js" */

/**
 * Moves a token out of the URL, so that links can be shared without it.
 * @returns {void}
 */
export function takeToken() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const token = fields.get("token");
  if (token === null) return;
  if (/^[!-~]+$/.test(token)) sessionStorage.setItem("token", token);
  fields.delete("token");
  history.replaceState(null, "", `#${fields}`);
}

/**
 * @param {Settings} defaults
 * @returns {{question: Question, model: string}}
 */
export function readAddress(defaults) {
  const fields = new URLSearchParams(location.hash.slice(1));
  return {
    model: fields.get("model") ?? "",
    question: {
      query: fields.get("q") ?? "",
      similarity: fields.get("similarity") ?? defaults.similarity,
      threshold: Number(fields.get("threshold") ?? defaults.threshold),
      unsound: (fields.get("unsound") ?? String(defaults.unsound)) === "true",
      cursor: Number(fields.get("at") ?? 0),
      parameters: Object.fromEntries(Array.from(fields).filter(([name]) => name.startsWith("$")).map(([name, value]) => [name.slice(1), value])),
    },
  };
}

/**
 * A new query is a new entry of the history, and another model of the same query is not.
 * @param {Question | undefined} question
 * @param {string} model
 * @param {Settings} defaults
 * @returns {void}
 */
export function writeAddress(question, model, defaults) {
  const fields = new URLSearchParams(question && { q: question.query });
  for (const name of /** @type {const} */ (["similarity", "threshold", "unsound"])) {
    if (question && question[name] !== defaults[name]) fields.set(name, String(question[name]));
  }
  for (const [name, value] of Object.entries(question?.parameters ?? {})) fields.set(`$${name}`, value);
  if (question?.cursor && /;\s*\S/.test(question.query)) fields.set("at", String(question.cursor));
  if (model) fields.set("model", model);
  const isNew = question && question.query !== readAddress(defaults).question.query;
  history[isNew ? "pushState" : "replaceState"](null, "", `#${fields}`);
}
