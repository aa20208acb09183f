// What a query's tasks resolve to, its plan, and the search for labels.

import { Latest, get, post } from "./api.js";
import { button, chips, count, duration, fill, find, gauge, html, note, number, part, problem } from "./dom.js";
import { field, replace } from "./editor.js";
import { code, quote } from "./syntax.js";

/** @import { Instruction, Question, Task } from "./api.js" */

const resolving = new Latest();
const profiling = new Latest();
const searching = new Latest();

/**
 * @param {Task} task
 * @returns {HTMLElement}
 */
function taskCard({ task, similar, count: total, labels, wordings }) {
  const summary = total === 0 ? "in no model" : similar ? count(total, "label") : "exact label";
  return html("section", { class: "task-card" }, [
    html("h3", {}, [code(task), html("span", { class: total === 0 ? "pill warn" : "muted" }, [summary])]),
    similar && html("ul", {}, labels.map(({ label, score }) =>
      html("li", {}, [html("span", {}, [label]), gauge(score), html("span", { class: "figure" }, [score.toFixed(2)])]))),
    total > labels.length && html("p", { class: "muted" }, [`and ${number(total - labels.length)} more`]),
    wordings.length > 0 && html("p", { class: "muted" }, ["The glossary adds ", chips(wordings)]),
  ]);
}

/**
 * @param {Question | undefined} question
 * @returns {void}
 */
export function showTasks(question) {
  const panel = part("tasks");
  if (!question) return void fill(panel, [note("Run a query to see which labels its tasks stand for.")]);
  resolving.run(
    (signal) => post("check", question, signal),
    ({ tasks }) => fill(panel, tasks.length ? tasks.map(taskCard) : [note("The query names no task.")]),
    (error) => fill(panel, [problem(error)]),
  );
}

/**
 * @param {Instruction[]} instructions
 * @returns {HTMLElement}
 */
function planTable(instructions) {
  const slowest = instructions.reduce((most, { measure }) => Math.max(most, measure.seconds), Number.MIN_VALUE);
  const head = ["", "Instruction", "In", "Out", "Time"].map((name, i) => html("th", { scope: "col", class: i > 1 && "figure" }, [name]));
  const rows = instructions.map(({ register, text, measure }) => html("tr", {}, [
    html("td", { class: "muted" }, [html("code", {}, [register])]),
    html("td", {}, [code(text)]),
    html("td", { class: "figure" }, [number(measure.in)]),
    html("td", { class: "figure" }, [number(measure.out)]),
    html("td", { class: "figure" }, [measure.fused ? `(${duration(measure.seconds)})` : duration(measure.seconds), gauge(measure.seconds / slowest)]),
  ]));
  return html("table", {}, [html("thead", {}, [html("tr", {}, head)]), html("tbody", {}, rows)]);
}

/**
 * @param {Question | undefined} question
 * @returns {void}
 */
export function showPlan(question) {
  const panel = part("plan");
  if (!question) return void fill(panel, [note("Run a query to see its plan, and the time of each step.")]);
  profiling.run(
    (signal) => post("explain", { ...question, analyze: true }, signal),
    ({ instructions, bound }) => fill(panel, [
      planTable(instructions),
      note("In counts the models that were still undecided, and Out those for which the instruction held."),
      instructions.some(({ measure }) => measure.fused) && note("A time in parentheses is that of a set on its own; the instruction that reads the set computes it."),
      html("pre", {}, [bound]),
    ]),
    (error) => fill(panel, [problem(error)]),
  );
}

/** @returns {void} */
function searchLabels() {
  const text = find("label-search", HTMLInputElement).value;
  const list = part("label-list");
  searching.cancel();
  if (!text.trim()) return void fill(list, [note("Pick a label to put it into the query, at the cursor.")]);
  searching.run(
    (signal) => get("labels", { q: text, limit: "40" }, signal),
    ({ labels }) => fill(list, labels.length === 0 ? [note("No label is like that.")] : labels.map(({ label }) =>
      button({ class: "choice" }, [label], () => replace(field.selectionStart, field.selectionEnd, quote(label.trim().replace(/\s+/g, " ")))))),
    (error) => fill(list, [problem(error)]),
  );
}

part("label-search").addEventListener("input", searchLabels);
searchLabels();
