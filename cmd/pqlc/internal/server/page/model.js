// The model side of the page: the drawing, and the tabs below it.

import { Latest, get, post } from "./api.js";
import { Tabs } from "./controls.js";
import { Diagram } from "./diagram.js";
import { fill, find, html, note, part, problem, sentence } from "./dom.js";
import { showHeatMap } from "./heatmap.js";
import { mount } from "./viewport.js";
import { showWhy } from "./why.js";

/** @import { Model, Predicate, Question } from "./api.js" */

const invitation = part("stage-note").textContent ?? "";
const predicate = find("predicate", HTMLSelectElement);
const ownLayout = find("own-layout", HTMLInputElement);
const tabs = new Tabs("model-tabs", showRelation);
const loading = new Latest();
const relating = new Latest();

/** @type {{path: string, question?: Question, diagram?: Diagram, tasks: string[]} | undefined} */
let shown;

/**
 * @param {Predicate[]} predicates
 * @returns {void}
 */
export function offerPredicates(predicates) {
  const chosen = predicate.value || "TotalCausal";
  fill(predicate, predicates.map(({ name, arity, meaning }) => arity === 2 && html("option", { title: meaning, selected: name === chosen }, [name])));
}

/** @returns {void} */
function showRelation() {
  part("model").dataset.tab = tabs.selected;
  relating.cancel();
  shown?.diagram?.pointAt([]);
  if (!shown || tabs.selected !== "relations") return;
  const { path, tasks, diagram } = shown;
  part("meaning").textContent = `${sentence(predicate.selectedOptions[0].title)}. X is the row, and Y the column.`;
  relating.run(
    (signal) => get("relation", { path, predicate: predicate.value }, signal),
    (relation) => showHeatMap(relation, tasks, (labels, go) => diagram?.pointAt(labels, go)),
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
  fill(part("details"), [
    ...notes.map((text) => html("p", { class: "notice" }, [sentence(text)])),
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
  mount();
  part("model-head").hidden = part("stage-divider").hidden = part("inspector").hidden = true;
  part("stage-note").textContent = message;
}

/**
 * @param {Model} model
 * @param {Question | undefined} question
 * @returns {void}
 */
function draw(model, question) {
  clear("The model could not be translated, so there is nothing to draw.");
  part("model-head").hidden = part("stage-divider").hidden = part("inspector").hidden = false;
  describe(model);
  const diagram = model.drawing ? new Diagram(model.drawing) : undefined;
  diagram?.showTasks([]);
  shown = { path: model.path, question, diagram, tasks: [] };
  showRelation();
  const leftOut = model.verdict !== "sound" && !(model.queryable && question?.unsound);
  fill(part("why"), leftOut ? [
    html("h3", {}, [`Queries leave this model out: it is ${model.verdict}`]),
    html("p", {}, [sentence(model.reason ?? "")]),
    model.queryable && html("p", { class: "muted" }, ["It has runs that complete, so Options can include it."]),
  ] : [note(question ? "Looking for the runs that explain the answer…" : "Run a query to see why this model matches it or not.")]);
  if (question && diagram && !leftOut) explain(model, question, diagram);
}

/**
 * @param {Model} model
 * @param {Question} question
 * @param {Diagram} diagram
 * @returns {void}
 */
function explain({ path, revision }, question, diagram) {
  loading.run(
    (signal) => post("why", { ...question, path }, signal),
    (why) => {
      if (why.revision !== revision) return showModel(path, question); // the runs may be of another net
      shown = { path, question, diagram, tasks: why.labels };
      diagram.showTasks(why.labels);
      showWhy(why, diagram);
      showRelation();
    },
    (error) => fill(part("why"), [problem(error)]),
  );
}

/**
 * Shows a model and how it fares in a query. An empty path shows none.
 * @param {string} path
 * @param {Question | undefined} question
 * @returns {void}
 */
export function showModel(path, question) {
  loading.cancel();
  if (!path) return clear(invitation);
  loading.run(
    (signal) => get("model", { path, layout: ownLayout.checked ? "file" : "layered" }, signal),
    (model) => draw(model, question),
    (error) => clear(problem(error).textContent ?? ""),
  );
}

predicate.addEventListener("change", showRelation);
ownLayout.addEventListener("change", () => shown && showModel(shown.path, shown.question));
