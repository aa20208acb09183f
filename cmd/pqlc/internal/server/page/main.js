// Ties the parts of the workbench together.

import { readAddress, takeToken, writeAddress } from "./address.js";
import { Latest, Refusal, get, post } from "./api.js";
import { showAudit, tellingRule, verdictPill } from "./audit.js";
import { showList } from "./browse.js";
import { setUpChanges } from "./changes.js";
import { Tabs, openDrawer, pageSize } from "./controls.js";
import { onSwitch, openDocument } from "./documents.js";
import { button, count, fill, find, html, isTyping, note, number, part, problem, sentence } from "./dom.js";
import { closeSuggestions, cursor, field, replace, showFault } from "./editor.js";
import { markFolders, showFolders } from "./folders.js";
import { setUpGlossary, showGlossary } from "./glossary.js";
import { showPlan, showTasks } from "./insight.js";
import { compareWith, offerPredicates, showModel } from "./model.js";
import { parametersOf, showParameters } from "./parameters.js";
import { markPicked, showResults } from "./results.js";
import { offerLabels, setUpRuleForm } from "./ruleform.js";
import { code, hasRule, learn } from "./syntax.js";

/** @import { Answer, Audit, ChangedModel, Collection, Question } from "./api.js" */
/** @import { Listing } from "./audit.js" */

const similarity = find("similarity", HTMLSelectElement);
const threshold = find("threshold", HTMLInputElement);
const unsound = find("unsound", HTMLInputElement);
const help = find("help", HTMLDialogElement);
const tabs = new Tabs("answer-tabs", showTab);
const running = new Latest();
const checking = new Latest();
const recounting = new Latest();

/** @type {Collection} */
let collection;
/** @type {Question | undefined} The question whose answer is shown. */
let answered;
let picked = "";
/** Whether the glossary has been reviewed since the answer was given. A review changes answers, and takes over the drawing. */
let isOutdated = false;

/** @returns {Question} */
function currentQuestion() {
  return {
    query: field.value,
    cursor: cursor(),
    parameters: parametersOf(field.value),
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
  if (panel === "glossary") {
    isOutdated = true;
    showGlossary(answered && hasRule(answered.query) ? answered : { ...currentQuestion(), query: "", parameters: {} });
  }
  if (panel === "results" && isOutdated && answered) ask(answered, picked);
  if (panel === "tasks") showTasks(answered);
  if (panel === "plan") showPlan(answered);
  if (panel === "left-out" || panel === "models") showList(panel, pick);
}

/**
 * @param {string} path
 * @param {string} [rule]
 * @returns {void}
 */
function pick(path, rule) {
  picked = path;
  markPicked(path);
  writeAddress(answered, path, collection.defaults);
  showModel(path, rule || !hasRule(answered?.query ?? "") ? { question: answered, rule } : {});
}

/**
 * Asks for a page of an answer or of an audit.
 * @template {{revision: number, count: number}} Page
 * @param {Question} question
 * @param {(signal: AbortSignal) => Promise<Page>} fetchPage
 * @param {(page: Page) => void} show
 * @returns {void}
 */
function request(question, fetchPage, show) {
  part("ask").ariaBusy = "true";
  running.run(fetchPage, (page) => {
    part("ask").ariaBusy = "false";
    [answered, isOutdated] = [question, false];
    part("result-count").textContent = number(page.count);
    show(page);
    if (page.revision !== collection.revision) get("collection").then(showCollection, showFault);
  }, (error) => {
    part("ask").ariaBusy = "false";
    if (question.query === field.value) showFault(error);
    forgetAnswer([note("The query has not run.")]);
    showModel((picked = ""));
  });
}

/**
 * @param {Question} question
 * @param {number} offset
 * @param {(answer: Answer) => void} shown
 * @returns {void}
 */
function fetchAnswer(question, offset, shown) {
  request(question, (signal) => post("query", { ...question, offset, limit: pageSize }, signal), (answer) => {
    if (offset > 0 && answer.rows.length === 0) return fetchAnswer(question, 0, shown); // the index has shrunk
    showResults(question, answer, { pick, turn: (next) => fetchAnswer(question, next, () => markPicked(picked)) });
    shown(answer);
  });
}

/**
 * Shows a page of an audit, and one of its models.
 * @param {Question} question
 * @param {Listing | undefined} wanted Without it, the server lists the group that most needs a look.
 * @param {string} model The model to show, if the page has it.
 * @returns {void}
 */
function fetchAudit(question, wanted, model) {
  request(question, (signal) => post("audit", { ...question, offset: 0, group: "first", ...wanted, limit: pageSize }, signal), (audit) => {
    const listing = wanted ?? { offset: 0, group: audit.group };
    showAudit(question, audit, listing, { pick, turn: (next) => fetchAudit(question, next, "") });
    showVerdict(audit);
    if (tabs.selected === "glossary") return showTab("glossary");
    selectAnswerTab();
    const shown = audit.models.find(({ path }) => path === model) ?? audit.models.at(0);
    pick(shown?.path ?? "", shown && tellingRule(audit, shown, listing));
  });
}

/**
 * Goes to the results, unless another view of the answer is open.
 * @returns {void}
 */
function selectAnswerTab() {
  tabs.select(["tasks", "plan"].includes(tabs.selected) ? tabs.selected : "results");
}

/**
 * @param {HTMLElement[]} instead What the results show.
 * @returns {void}
 */
function forgetAnswer(instead) {
  answered = undefined;
  showVerdict();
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
  ask(currentQuestion(), model);
}

/**
 * @param {Question} question
 * @param {string} [model]
 * @returns {void}
 */
function ask(question, model) {
  if (hasRule(question.query)) return fetchAudit(question, undefined, model || picked);
  fetchAnswer(question, 0, ({ paths }) => {
    selectAnswerTab();
    pick(model || (paths.includes(picked) ? picked : (paths[0] ?? "")));
  });
}

/**
 * Keeps the audit's verdict in sight during a review of the glossary.
 * @param {Audit} [audit]
 * @returns {void}
 */
function showVerdict(audit) {
  const counts = audit && ` ${number(audit.groups.violated)} violated, ${number(audit.groups["in doubt"])} in doubt`;
  fill(part("glossary-audit"), audit ? ["Audit: ", verdictPill(audit), counts] : []);
}

/**
 * Brings the answer up to date. While the review goes on, only its verdict is fetched.
 * @returns {void}
 */
function onDecisions() {
  const question = answered;
  isOutdated = true;
  if (tabs.selected !== "glossary") return showTab(tabs.selected);
  if (!question || !hasRule(question.query)) return;
  recounting.runAfter(250, (signal) => post("audit", { ...question, offset: 0, limit: 0, group: "first" }, signal), (audit) => {
    part("result-count").textContent = number(audit.count);
    showVerdict(audit);
  }, (error) => fill(part("glossary-audit"), [problem(error)]));
}

/**
 * @param {ChangedModel} model
 * @returns {void}
 */
function pickVersions(model) {
  compareWith(model.old && model.new);
  pick(model.old ?? model.new ?? "");
}

/**
 * On a narrow screen the model lies below the lists, so a tap on a row goes there.
 * @param {MouseEvent} event
 * @returns {void}
 */
function followTap({ isTrusted, target }) {
  const isBelow = part("model").offsetLeft === 0;
  if (isTrusted && isBelow && target instanceof Element && target.closest("tr[data-path]")) part("model").scrollIntoView({ behavior: "smooth" });
}

/**
 * Adds a rule to the rules in the editor, or else starts a document with it.
 * @param {string} rule
 * @returns {void}
 */
function addRule(rule) {
  const end = field.value.trimEnd().length;
  if (hasRule(field.value)) replace(end, field.value.length, `${field.value[end - 1] === ";" ? "" : "\n;"}\n\n${rule}`);
  else openDocument(rule);
  openDrawer();
  start();
}

/**
 * Takes up the text that is now in the editor.
 * @param {string} [model]
 * @returns {void}
 */
function start(model) {
  markFolders();
  showParameters(field.value);
  if (field.value.trim()) return run(model);
  running.cancel();
  part("ask").ariaBusy = "false";
  showFault();
  forgetAnswer([html("div", { class: "scroll" }, [note("Write a query, build a rule, or start from one about this collection:"), ...exampleButtons()])]);
  pick(model ?? "");
}

/**
 * Looks for faults once typing pauses. An unfinished query is not a fault until it is run.
 * @returns {void}
 */
function checkSoon() {
  checking.runAfter(
    400,
    (signal) => post("check", currentQuestion(), signal),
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
    button({ class: "choice example" }, [html("b", {}, [title]), code(query.replace(/^SELECT "Name", "Path"[^]*?WHERE /, "").replace(/\s+/g, " "))], () => {
      openDocument(query);
      openDrawer();
      start();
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
  fill(part("predicates"), predicates.flatMap(({ name, arity, meaning, counts }) => [
    html("dt", {}, [code(`${name}(${counts ? "X, n" : arity === 1 ? "X" : "X, Y"})`)]),
    html("dd", {}, [sentence(meaning)]),
  ]));
  offerPredicates(predicates);
  offerLabels(collection.labels);
  showFolders(models);
}

/**
 * Brings the page in line with its URL.
 * @returns {void}
 */
function restore() {
  takeToken();
  const { question, model } = readAddress(collection.defaults);
  openDocument(question.query || (model ? "" : (collection.rules ?? "")));
  field.selectionStart = field.selectionEnd = Array.from(question.query).slice(0, question.cursor).join("").length;
  similarity.value = question.similarity;
  threshold.value = String(question.threshold);
  unsound.checked = question.unsound;
  showParameters(field.value, question.parameters);
  start(model);
}

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.key === "/" && !isTyping(event)) field.focus();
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
  field.addEventListener("input", () => showParameters(field.value));
  onSwitch(() => start());
  setUpRuleForm(addRule, currentQuestion);
  setUpGlossary(onDecisions);
  setUpChanges(pickVersions);
  part("ask").addEventListener("click", followTap);
  part("run").addEventListener("click", () => run());
  part("options").addEventListener("change", () => answered && run());
  part("open-help").addEventListener("click", () => help.showModal());
  part("close-help").addEventListener("click", () => help.close());
} catch (error) {
  fill(part("results"), [problem(error)]);
}
