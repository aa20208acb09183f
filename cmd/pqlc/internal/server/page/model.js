// The model side of the page: the drawing, and the tabs below it.

import { Latest, get, post } from "./api.js";
import { Tabs } from "./controls.js";
import { showDifference, showNearest, stopComparing } from "./compare.js";
import { Diagram } from "./diagram.js";
import { fill, find, html, note, notice, part, problem, sentence } from "./dom.js";
import { showHeatMap } from "./heatmap.js";
import { clearStage, isSplit, split } from "./stage.js";
import { showCounterexample, showDefect, showWhy } from "./why.js";

/** @import { Layout, Model, Predicate, Question } from "./api.js" */
/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} Topic What the Why tab is about.
 * @property {Question} [question] A query, or a text of rules.
 * @property {string} [rule] The name of one of those rules.
 * @property {{labels: string[], about: Child[]}} [task] A task to point out, and what to say of it.
 */

const invitation = part("stage-note").textContent ?? "";
const predicate = find("predicate", HTMLSelectElement);
const ownLayout = find("own-layout", HTMLInputElement);
const otherModel = find("other-model", HTMLInputElement);
const tabs = new Tabs("model-tabs", showTab);
const loading = new Latest();
const relating = new Latest();

/** @type {{path: string, model: Model, topic: Topic, diagram?: Diagram} | undefined} */
let shown;

/**
 * @param {Predicate[]} predicates
 * @returns {void}
 */
export function offerPredicates(predicates) {
  const chosen = predicate.value || "TotalCausal";
  fill(predicate, predicates.map(({ name, arity, meaning }) => arity === 2 && html("option", { title: meaning, selected: name === chosen }, [name])));
}

/** @type {() => Layout} */
const layout = () => (ownLayout.checked ? "file" : "layered");

/** @returns {void} */
function showTab() {
  part("model").dataset.tab = tabs.selected;
  relating.cancel();
  stopComparing();
  shown?.diagram?.pointAt([]);
  if (!shown) return;
  if (isSplit()) {
    split();
    if (tabs.selected !== "difference") showReasons(shown.model, shown.diagram, shown.topic);
  }
  if (tabs.selected === "relations") showRelation(shown.path, shown.diagram);
  if (tabs.selected === "nearest") showNearest(shown.path, Boolean(shown.topic.question?.unsound), () => tabs.select("difference"));
  if (tabs.selected !== "difference") return;
  if (otherModel.value) loading.cancel(); // the reasons would draw over the old version
  showDifference(shown.path, layout());
}

/**
 * @param {string} path
 * @param {Diagram | undefined} diagram
 * @returns {void}
 */
function showRelation(path, diagram) {
  part("meaning").textContent = `${sentence(predicate.selectedOptions[0].title)}. X is the row, and Y the column.`;
  relating.run(
    (signal) => get("relation", { path, predicate: predicate.value }, signal),
    (relation) => showHeatMap(relation, diagram?.labels ?? [], (labels, go) => diagram?.pointAt(labels, go)),
    (error) => fill(part("matrix"), [problem(error)]),
  );
}

/**
 * @param {Model} model
 * @returns {void}
 */
function describe({ path, verdict, attributes, notes, drawing }) {
  part("model-name").textContent = attributes.find(({ name }) => name === "Name")?.value || path.slice(path.lastIndexOf("/") + 1);
  part("model-path").textContent = path;
  part("model-verdict").textContent = verdict;
  part("model-verdict").className = verdict === "sound" ? "pill good" : "pill warn";
  part("layout-choice").hidden = !drawing?.hasFileLayout;
  part("download-svg").hidden = !drawing;
  fill(part("details"), [
    ...notes.map(notice),
    html("dl", {}, attributes.flatMap(({ name, value }) => [html("dt", {}, [name]), html("dd", {}, [value])])),
  ]);
}

/**
 * Leaves the model side empty but for a message.
 * @param {string} message
 * @returns {void}
 */
function clear(message) {
  shown = undefined;
  clearStage(message);
  part("model-head").hidden = part("stage-divider").hidden = part("inspector").hidden = true;
}

/**
 * @param {Model} model
 * @param {Topic} topic
 * @returns {void}
 */
function draw(model, topic) {
  const { path } = model;
  clear(model.drawing ? "" : "The model could not be translated, so there is nothing to draw.");
  part("model-head").hidden = part("stage-divider").hidden = part("inspector").hidden = false;
  describe(model);
  const diagram = model.drawing ? new Diagram(path, layout()) : undefined;
  shown = { path, model, topic, diagram };
  tabs.select(topic.rule || topic.task ? "why" : tabs.selected);
  if (tabs.selected === "difference" && otherModel.value) return;
  showReasons(model, diagram, topic);
}

/**
 * Fills the Why tab, and draws the model with the run that it names.
 * @param {Model} model
 * @param {Diagram | undefined} diagram
 * @param {Topic} topic
 * @returns {void}
 */
function showReasons(model, diagram, topic) {
  const { path, revision } = model;
  const { question, rule, task } = topic;
  if (task && diagram) {
    [diagram.labels, diagram.opensAtTasks] = [task.labels, true];
    fill(part("why"), task.about);
    return diagram.show();
  }
  if (!diagram || (model.verdict !== "sound" && !(model.queryable && (rule || question?.unsound)))) return showDefect(model, diagram);
  diagram.show();
  fill(part("why"), [note(question ? "Looking for the runs that explain the answer…" : "Run a query to see why this model matches it or not.")]);
  if (!question) return;

  /** @type {<T extends {revision: number, labels: string[]}>(ask: (signal: AbortSignal) => Promise<T>, show: (reasons: T) => void) => void} */
  const explain = (ask, show) => loading.run(ask, (reasons) => {
    if (reasons.revision !== revision) return showModel(path, topic); // the runs may be of another net
    diagram.labels = reasons.labels;
    show(reasons);
    if (tabs.selected === "relations") showTab();
  }, (error) => fill(part("why"), [problem(error)]));
  if (rule) explain((signal) => post("counterexample", { ...question, path, rule }, signal), (found) => showCounterexample(rule, found, diagram));
  else explain((signal) => post("why", { ...question, path }, signal), (why) => showWhy(why, diagram));
}

/**
 * Shows a model. An empty path shows none.
 * @param {string} path
 * @param {Topic} [topic]
 * @returns {void}
 */
export function showModel(path, topic = {}) {
  loading.cancel();
  if (!path) return clear(invitation);
  loading.run(
    (signal) => get("model", { path, layout: layout() }, signal),
    (model) => draw(model, topic),
    (error) => clear(problem(error).textContent ?? ""),
  );
}

/**
 * Lets the next model that is shown stand beside another version, or without a path, alone.
 * @param {string} [path]
 * @returns {void}
 */
export function compareWith(path = "") {
  shown = undefined;
  otherModel.value = path;
  tabs.select(path ? "difference" : "why");
}

predicate.addEventListener("change", showTab);
otherModel.addEventListener("change", showTab);
ownLayout.addEventListener("change", () => shown && showModel(shown.path, shown.topic));
