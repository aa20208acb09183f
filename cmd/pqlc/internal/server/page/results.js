// The table of an answer.

import { fetchFile } from "./api.js";
import { pager, stepWithKeys } from "./controls.js";
import { button, chips, count, download, duration, fill, html, note, notice, number, part } from "./dom.js";

/** @import { Answer, Cell, Question } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @typedef {(path: string) => void} Pick */

/**
 * Marks the rows of the model that is shown.
 * @param {string} path
 * @returns {void}
 */
export function markPicked(path) {
  for (const row of document.querySelectorAll("tr[data-path]")) row.ariaCurrent = String(row.getAttribute("data-path") === path);
}

/**
 * @param {string[]} columns
 * @param {{path?: string, cells: Child[][]}[]} models A group has no path.
 * @param {Pick} pick
 * @returns {HTMLElement}
 */
export function modelTable(columns, models, pick) {
  const rows = models.map(({ path, cells }) => {
    const row = html("tr", { "data-path": path, title: path }, cells.map((cell) => html("td", {}, cell)));
    if (path) row.addEventListener("click", () => pick(path));
    return row;
  });
  stepWithKeys(rows, "ArrowUp", "ArrowDown");
  const head = html("tr", {}, columns.map((name) => html("th", { scope: "col" }, [name])));
  return html("div", { class: "scroll" }, [html("table", { class: "models" }, [html("thead", {}, [head]), html("tbody", {}, rows)])]);
}

/**
 * Fills a panel, and keeps the keyboard in it if it was there, as after turning a page.
 * @param {HTMLElement} panel
 * @param {Child[]} children
 * @returns {void}
 */
export function refill(panel, children) {
  const focused = panel.contains(document.activeElement);
  fill(panel, children);
  const first = panel.querySelector(".models tbody tr");
  if (focused && first instanceof HTMLElement) first.focus({ preventScroll: true });
}

/**
 * @param {Cell} value
 * @returns {Child[]}
 */
function cell(value) {
  if (Array.isArray(value)) return [chips(value)];
  if (typeof value === "boolean") return [html("span", { class: value ? "pill good" : "pill" }, [value ? "yes" : "no"])];
  return [typeof value === "number" ? number(value) : value];
}

/**
 * Folds away the models that might have matched, had they been sound.
 * @param {string[]} paths
 * @param {Pick} pick
 * @returns {HTMLElement}
 */
function leftOutNotice(paths, pick) {
  return html("details", { class: "notice" }, [
    html("summary", {}, ["Some models that were left out have labels of this query"]),
    ...paths.map((path) => button({ class: "choice" }, [path], () => pick(path))),
  ]);
}

/**
 * @param {Answer} answer
 * @param {Pick} pick
 * @returns {Child[]}
 */
function notices({ warnings, vacuous, leftOutWithLabels = [] }, pick) {
  const vacuity = `in ${count(vacuous, "model")} a Total… predicate holds only because no run has both tasks; add AND CanCooccur(…) to drop ${vacuous === 1 ? "it" : "them"}`;
  return [...warnings.map(notice), vacuous > 0 && notice(vacuity), leftOutWithLabels.length > 0 && leftOutNotice(leftOutWithLabels, pick)];
}

/**
 * @param {Question} question
 * @param {Answer} answer
 * @param {{pick: Pick, turn: (offset: number) => void}} actions
 * @returns {void}
 */
export function showResults(question, answer, { pick, turn }) {
  const { columns, rows, paths, total } = answer;
  const groups = paths.length < rows.length ? ` in ${count(total, "group")}` : "";
  const facts = `${groups ? "," : " in"} ${duration(answer.seconds)}${answer.leftOut ? `, ${number(answer.leftOut)} left out` : ""}`;
  // The byte-order mark tells spreadsheets that the file is UTF-8.
  const save = () => download("answer.csv", fetchFile("export", question).then((text) => new Blob(["\ufeff", text], { type: "text/csv" })), part("results"));
  refill(part("results"), [
    html("div", { class: "bar" }, [
      html("p", { role: "status" }, [html("b", {}, [count(answer.count, "model") + groups]), html("span", { class: "muted" }, [facts])]),
      pager(answer.offset, total, turn),
      button({ id: "download" }, ["Download CSV"], save),
    ]),
    html("div", { class: "notices" }, notices(answer, pick)),
    rows.length > 0 && modelTable(columns, rows.map((row, i) => ({ path: paths[i], cells: columns.map((name) => cell(row[name])) })), pick),
    answer.count === 0 && note("No model matches. The Tasks tab shows which labels each task stands for."),
  ]);
}
