// Ties the parts of the workbench together.

import { readAddress, takeToken, writeAddress } from "./address.js";
import { Latest, Refusal, get, post } from "./api.js";
import { Tabs, openDrawer, pageSize } from "./controls.js";
import { button, count, fill, find, html, note, number, part, problem, sentence } from "./dom.js";
import { closeSuggestions, field, replace, showFault } from "./editor.js";
import { markFolders, showFolders } from "./folders.js";
import { showPlan, showTasks } from "./insight.js";
import { offerPredicates, showModel } from "./model.js";
import { markPicked, showLeftOut, showResults } from "./results.js";
import { code, learn } from "./syntax.js";

/** @import { Answer, Collection, Question } from "./api.js" */

const similarity = find("similarity", HTMLSelectElement);
const threshold = find("threshold", HTMLInputElement);
const unsound = find("unsound", HTMLInputElement);
const help = find("help", HTMLDialogElement);
const tabs = new Tabs("answer-tabs", showTab);
const running = new Latest();
const checking = new Latest();

/** @type {Collection} */
let collection;
/** @type {Question | undefined} The question whose answer is shown. */
let answered;
let picked = "";

/** @returns {Question} */
function currentQuestion() {
  return {
    query: field.value,
    similarity: similarity.value,
    threshold: Number.isNaN(threshold.valueAsNumber) ? collection.defaults.threshold : threshold.valueAsNumber,
    unsound: unsound.checked,
  };
}

/**
 * @param {string} panel
 * @returns {void}
 */
function showTab(panel) {
  if (panel === "tasks") showTasks(answered);
  if (panel === "plan") showPlan(answered);
  if (panel === "left-out") showLeftOut(0, pick);
}

/**
 * @param {string} path
 * @returns {void}
 */
function pick(path) {
  picked = path;
  markPicked(path);
  writeAddress(answered, path, collection.defaults);
  showModel(path, answered);
}

/**
 * @param {Question} question
 * @param {number} offset
 * @param {(answer: Answer) => void} shown
 * @returns {void}
 */
function fetchPage(question, offset, shown) {
  part("ask").ariaBusy = "true";
  running.run(
    (signal) => post("query", { ...question, offset, limit: pageSize }, signal),
    (answer) => {
      part("ask").ariaBusy = "false";
      if (offset > 0 && answer.rows.length === 0) return fetchPage(question, 0, shown); // the index has shrunk
      answered = question;
      part("result-count").textContent = number(answer.count);
      showResults(question, answer, { pick, turn: (next) => fetchPage(question, next, () => markPicked(picked)) });
      shown(answer);
      if (answer.revision !== collection.revision) get("collection").then(showCollection, showFault);
    },
    (error) => {
      part("ask").ariaBusy = "false";
      if (question.query === field.value) showFault(error);
      forgetAnswer([note("The query has not run.")]);
      showModel((picked = ""), undefined);
    },
  );
}

/**
 * @param {HTMLElement[]} instead What the results show.
 * @returns {void}
 */
function forgetAnswer(instead) {
  answered = undefined;
  part("result-count").textContent = "";
  fill(part("results"), instead);
  showTab(tabs.selected);
}

/**
 * Runs the query in the editor.
 * @param {string} [model] The model to show, if not the one that is shown or else the first.
 * @returns {void}
 */
function run(model) {
  closeSuggestions();
  checking.cancel();
  showFault();
  fetchPage(currentQuestion(), 0, ({ paths }) => {
    tabs.select(["tasks", "plan"].includes(tabs.selected) ? tabs.selected : "results");
    pick(model || (paths.includes(picked) ? picked : (paths[0] ?? "")));
  });
}

/**
 * Looks for faults once typing pauses. An unfinished query is not a fault until it is run.
 * @returns {void}
 */
function checkSoon() {
  const pause = 400;
  checking.run(
    async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, pause));
      return post("check", currentQuestion(), signal);
    },
    () => {},
    (error) => {
      const position = error instanceof Refusal && error.position;
      if (position && position.end < Array.from(field.value.trimEnd()).length) showFault(error);
    },
  );
}

/** @returns {HTMLElement[]} */
function exampleButtons() {
  return collection.examples.map(({ title, query }) =>
    button({ class: "choice example" }, [html("b", {}, [title]), code(query.replace(/^[^]*?WHERE /, "").replace(/\s+/g, " "))], () => {
      replace(0, field.value.length, query);
      openDrawer();
      run();
    }));
}

/**
 * @param {Collection} latest
 * @returns {void}
 */
function showCollection(latest) {
  collection = latest;
  const { models, verdicts, predicates } = collection;
  learn(collection);
  part("summary").textContent = `${count(models, "model")}, ${number(verdicts.sound)} sound`;
  part("left-out-count").textContent = models > verdicts.sound ? number(models - verdicts.sound) : "";
  fill(part("examples"), exampleButtons());
  fill(part("predicates"), predicates.flatMap(({ name, arity, meaning }) => [
    html("dt", {}, [code(`${name}(${arity === 1 ? "X" : "X, Y"})`)]),
    html("dd", {}, [sentence(meaning)]),
  ]));
  offerPredicates(predicates);
  showFolders(models);
}

/**
 * Brings the page in line with its URL.
 * @returns {void}
 */
function restore() {
  takeToken();
  const { question, model } = readAddress(collection.defaults);
  field.value = question.query;
  similarity.value = question.similarity;
  threshold.value = String(question.threshold);
  unsound.checked = question.unsound;
  markFolders();
  if (question.query) return run(model);
  running.cancel();
  part("ask").ariaBusy = "false";
  showFault();
  forgetAnswer([html("div", { class: "scroll" }, [note("Write a query, or start from one about this collection:"), ...exampleButtons()])]);
  showModel((picked = model), undefined);
}

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  const typing = event.target instanceof Element && event.target.matches("textarea, select, input:not([type=checkbox], [type=radio])");
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.key === "/" && !typing) field.focus();
  else return;
  event.preventDefault();
}

try {
  takeToken();
  showCollection(await get("collection"));
  const typedMeanwhile = field.value;
  restore();
  if (typedMeanwhile && !field.value) replace(0, 0, typedMeanwhile);
  addEventListener("popstate", restore);
  addEventListener("keydown", onKey);
  field.addEventListener("input", checkSoon);
  part("run").addEventListener("click", () => run());
  part("options").addEventListener("change", () => answered && run());
  part("open-help").addEventListener("click", () => help.showModal());
  part("close-help").addEventListener("click", () => help.close());
} catch (error) {
  fill(part("results"), [problem(error)]);
}
