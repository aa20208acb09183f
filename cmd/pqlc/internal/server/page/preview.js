// Says which labels a task of the rule form takes in, before the rule is added.

import { get, post } from "./api.js";
import { chips, count, html, number } from "./dom.js";
import { quote } from "./syntax.js";

/** @import { Settings } from "./api.js" */
/** @import { Child } from "./dom.js" */

const few = 6;

/**
 * @param {string} heading
 * @param {string[]} labels
 * @param {number} total
 * @returns {Child}
 */
function line(heading, labels, total) {
  const shown = labels.slice(0, few);
  return total > 0 && html("p", {}, [heading, " ", chips(shown), total > shown.length && ` and ${number(total - shown.length)} more`]);
}

/**
 * @param {string} label
 * @param {boolean} similar
 * @param {Settings} settings
 * @param {AbortSignal} signal
 * @returns {Promise<Child[]>}
 */
export async function previewTask(label, similar, settings, signal) {
  // An audit takes in the unsound models that have a run.
  const question = { ...settings, unsound: true, query: `SELECT COUNT(*) FROM * WHERE CanOccur(${similar ? "~" : ""}${quote(label)})` };
  const [{ tasks: [task] }, answer, near] = await Promise.all([
    post("check", question, signal),
    post("query", { ...question, offset: 0, limit: 0 }, signal),
    get("labels", { q: label, limit: "30" }, signal),
  ]);
  const taken = task.labels.map((match) => match.label);
  const missed = task.count > taken.length ? [] : near.labels.map((match) => match.label).filter((other) => !taken.includes(other)).slice(0, 4);
  return [
    task.count === 0 && html("p", { class: "missing" }, ["No model has this task."]),
    line(`In ${count(answer.count, "model")}, as`, [...taken, ...task.wordings], task.count + task.wordings.length),
    line("Leaves out", missed, missed.length),
  ];
}
