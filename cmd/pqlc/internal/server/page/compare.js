// The models that behave most like one, and the difference between two.

import { Latest, get } from "./api.js";
import { Diagram } from "./diagram.js";
import { button, chips, fill, find, gauge, html, note, notice, number, part, problem, sentence } from "./dom.js";
import { runRow } from "./why.js";

/** @import { Difference, Layout } from "./api.js" */
/** @import { Child } from "./dom.js" */

const other = find("other-model", HTMLInputElement);
const comparing = new Latest();
const offering = new Latest();

/**
 * @param {string} path
 * @param {boolean} unsound
 * @param {() => void} compare Shows the difference from the model in the field.
 * @returns {void}
 */
export function showNearest(path, unsound, compare) {
  const panel = part("nearest");
  const head = html("tr", {}, ["Model", "Likeness", "", "Shared tasks", ""].map((name) => html("th", { scope: "col" }, [name])));
  comparing.run(
    (signal) => get("nearest", { path, unsound: String(unsound), limit: "10" }, signal),
    ({ models }) => fill(panel, [models.length === 0 ? note("No other model has any of its tasks.") : html("table", {}, [
      html("thead", {}, [head]),
      html("tbody", {}, models.map((model) => html("tr", {}, [
        html("td", {}, [model.name ?? "", " ", html("span", { class: "muted" }, [model.path])]),
        html("td", {}, [gauge(model.score)]),
        html("td", { class: "figure" }, [model.score.toFixed(2)]),
        html("td", {}, [number(model.shared)]),
        html("td", { class: "figure" }, [button({}, ["Compare"], () => {
          other.value = model.path;
          compare();
        })]),
      ]))),
    ])]),
    (error) => fill(panel, [problem(error)]),
  );
}

/**
 * @param {Difference} difference
 * @param {Diagram} before
 * @param {Diagram} after
 * @returns {Child[]}
 */
function describe({ same, undecided, onlyOld, onlyNew, added, removed, changes }, before, after) {
  before.labels = removed;
  after.labels = added;
  return [
    html("h3", {}, [undecided ? "The traces could not be compared" : same ? "Both models have the same traces" : "The models behave differently"]),
    undecided && notice(undecided),
    added.length > 0 && html("p", {}, ["Added: ", chips(added)]),
    removed.length > 0 && html("p", {}, ["Removed: ", chips(removed)]),
    onlyOld && runRow({ ...onlyOld, remark: "only this model can do" }, before),
    onlyNew && runRow({ ...onlyNew, remark: "only the other model can do" }, after),
    html("ul", {}, changes.map(({ text, labels }) => html("li", {}, [button({ class: "choice" }, [sentence(text)], () => {
      before.pointAt(labels, true);
      after.pointAt(labels, true);
    })]))),
  ];
}

/**
 * @param {string} path
 * @param {Layout} layout
 * @returns {void}
 */
export function showDifference(path, layout) {
  const [panel, otherPath] = [part("changes"), other.value.trim()];
  comparing.cancel();
  offerModels();
  if (!otherPath) return void fill(panel, [note("Name another model, or pick one under Nearest.")]);
  comparing.run(
    (signal) => get("difference", { old: path, new: otherPath }, signal),
    (difference) => {
      const before = new Diagram(path, layout);
      const run = fill(panel, describe(difference, before, new Diagram(otherPath, layout))).querySelector("input");
      if (run) run.click();
      else before.show();
    },
    (error) => fill(panel, [problem(error)]),
  );
}

/** @returns {void} */
function offerModels() {
  offering.run(
    (signal) => get("models", { q: other.value, limit: "20" }, signal),
    ({ models }) => fill(part("known-models"), models.map(({ path, name }) => html("option", { value: path }, [name]))),
    () => {}, // the field works without suggestions
  );
}

other.addEventListener("input", offerModels);
