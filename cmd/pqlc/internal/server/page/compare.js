// The models that behave most like one, and the difference between two.

import { Latest, fetchFile, get } from "./api.js";
import { Diagram } from "./diagram.js";
import { button, chips, download, fill, find, gauge, html, note, notice, number, part, problem, sentence } from "./dom.js";
import { otherPane, split } from "./stage.js";
import { traceOf } from "./why.js";

/** @import { Comparison, Layout } from "./api.js" */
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
 * @param {Comparison} comparison
 * @returns {string}
 */
function headline({ same, undecided, apartFromWording, added, removed, changes, onlyOld, onlyNew }) {
  if (same) return "No difference in behaviour";
  if (apartFromWording?.same) return "Only the wording differs";
  const differs = added.length + removed.length + changes.length > 0 || onlyOld || onlyNew;
  return undecided && !differs ? "The traces could not be compared" : "The models behave differently";
}

/**
 * @param {Comparison} comparison
 * @param {Diagram} before
 * @param {Diagram} after
 * @returns {Child[]}
 */
function describe(comparison, before, after) {
  const { undecided, onlyOld, onlyNew, added, removed, changes } = comparison.apartFromWording ?? comparison;
  return [
    html("h3", {}, [headline(comparison)]),
    undecided && notice(`not all traces could be compared, as ${undecided}`),
    ...comparison.reworded.map((task) => html("p", {}, ["Reworded: ", chips([task.old]), " is now ", chips([task.new])])),
    added.length > 0 && html("p", {}, ["Added: ", chips(added)]),
    removed.length > 0 && html("p", {}, ["Removed: ", chips(removed)]),
    html("ul", {}, changes.map(({ text, labels }) => html("li", {}, [button({ class: "choice" }, [sentence(text)], () => {
      before.pointAt(labels, true);
      after.pointAt(labels, true);
    })]))),
    onlyOld && html("div", { class: "muted" }, ["Only the old version allows this run:", traceOf(onlyOld, before)]),
    onlyNew && html("div", { class: "muted" }, ["Only the new version allows this run:", traceOf(onlyNew, after)]),
  ];
}

/** @returns {void} */
export function stopComparing() {
  comparing.cancel();
}

/**
 * Draws a model beside the one in the field, and says how they differ.
 * @param {string} path
 * @param {Layout} layout
 * @returns {void}
 */
export function showDifference(path, layout) {
  const [panel, versions] = [part("changes"), { old: path, new: other.value.trim() }];
  offerModels();
  part("download-difference").hidden = !versions.new;
  part("download-difference").onclick = () => download("changes.html", fetchFile("diff-page", versions), panel);
  if (!versions.new) return void fill(panel, [note("Name another model, or pick one under Nearest.")]);
  const [before, after] = [new Diagram(versions.old, layout), new Diagram(versions.new, layout, otherPane)];
  split(versions.old, versions.new);
  fill(panel, [note("Comparing…")]);
  comparing.run(
    (signal) => get("difference", versions, signal),
    (comparison) => {
      const { onlyOld, onlyNew } = comparison.apartFromWording ?? comparison;
      fill(panel, describe(comparison, before, after));
      [before.edited, after.edited] = [comparison.oldEdits, comparison.newEdits];
      before.show(onlyOld ?? undefined);
      after.show(onlyNew ?? undefined);
    },
    (error) => {
      fill(panel, [problem(error)]);
      before.show();
      after.show();
    },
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
