// The table of an answer, and the list of the models that queries leave out.

import { Latest, exportCSV, get } from "./api.js";
import { pageSize, pager, stepWithKeys } from "./controls.js";
import { button, count, duration, fill, html, note, part, problem, sentence } from "./dom.js";

/** @import { Answer, Question } from "./api.js" */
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
 * @param {{path: string, cells: Child[][]}[]} models
 * @param {Pick} pick
 * @returns {HTMLElement}
 */
function modelTable(columns, models, pick) {
  const rows = models.map(({ path, cells }) => {
    const row = html("tr", { "data-path": path, title: path }, cells.map((cell) => html("td", {}, cell)));
    row.addEventListener("click", () => pick(path));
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
function refill(panel, children) {
  const focused = panel.contains(document.activeElement);
  fill(panel, children);
  if (focused) panel.querySelector("tbody")?.rows[0]?.focus();
}

/**
 * @param {Question} question
 * @returns {Promise<void>}
 */
async function download(question) {
  try {
    // The byte-order mark tells spreadsheets that the file is UTF-8.
    const url = URL.createObjectURL(new Blob(["\ufeff", await exportCSV(question)], { type: "text/csv" }));
    html("a", { href: url, download: "answer.csv" }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  } catch (error) {
    part("results").prepend(problem(error));
  }
}

/**
 * @param {Answer} answer
 * @returns {HTMLElement[]}
 */
function notices({ warnings, vacuous }) {
  const vacuity = `in ${count(vacuous, "model")} a Total… predicate holds only because no run has both tasks; add AND CanCooccur(…) to drop ${vacuous === 1 ? "it" : "them"}`;
  return [...warnings, ...(vacuous ? [vacuity] : [])].map((text) => html("p", { class: "notice" }, [sentence(text)]));
}

/**
 * @param {Question} question
 * @param {Answer} answer
 * @param {{pick: Pick, turn: (offset: number) => void}} actions
 * @returns {void}
 */
export function showResults(question, answer, { pick, turn }) {
  const { columns, rows, paths } = answer;
  const facts = ` in ${duration(answer.seconds)}${answer.leftOut ? `, ${answer.leftOut.toLocaleString("en")} left out` : ""}`;
  refill(part("results"), [
    html("div", { class: "bar" }, [
      html("p", { role: "status" }, [html("b", {}, [count(answer.count, "model")]), html("span", { class: "muted" }, [facts])]),
      columns.length > 0 && pager(answer.offset, answer.count, turn),
      button({ id: "download" }, ["Download CSV"], () => download(question)),
    ]),
    html("div", { class: "notices" }, notices(answer)),
    rows.length > 0 && modelTable(columns, rows.map((row, i) => ({ path: paths[i], cells: columns.map((name) => [row[name]]) })), pick),
    answer.count === 0 && note("No model matches. The Tasks tab shows which labels each task stands for."),
  ]);
}

const listing = new Latest();

/**
 * @param {number} offset
 * @param {Pick} pick
 * @returns {void}
 */
export function showLeftOut(offset, pick) {
  const panel = part("left-out");
  listing.run(
    (signal) => get("left-out", { offset: String(offset), limit: String(pageSize) }, signal),
    ({ count: total, models }) => refill(panel, total === 0 ? [note("Every model is sound, so none is left out.")] : [
      html("div", { class: "bar" }, [
        html("p", {}, [html("b", {}, [count(total, "model")]), html("span", { class: "muted" }, [" not known to be sound"])]),
        pager(offset, total, (next) => showLeftOut(next, pick)),
      ]),
      modelTable(["Model and reason", "Verdict"], models.map(({ path, verdict, reason = "" }) => ({
        path,
        cells: [[path, html("p", { class: "reason" }, [sentence(reason)])], [html("span", { class: "pill warn" }, [verdict])]],
      })), pick),
    ]),
    (error) => fill(panel, [problem(error)]),
  );
}
