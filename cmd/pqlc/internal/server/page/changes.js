// The changes between two folders of the index.

import { Latest, fetchFile, get } from "./api.js";
import { pageSize, pager } from "./controls.js";
import { button, download, fill, find, html, note, number, part, problem, sentence } from "./dom.js";
import { modelTable, refill } from "./results.js";

/** @import { ChangedModel, Changes } from "./api.js" */

const oldFolder = find("old-folder", HTMLInputElement);
const newFolder = find("new-folder", HTMLInputElement);
const panel = part("change-list");
const comparing = new Latest();
const offering = new Latest();

/** @type {Record<string, string>} */
const pills = { added: "good", removed: "bad", changed: "warn", undecided: "warn", unchecked: "warn" };

/**
 * @param {{old: string, new: string}} folders
 * @param {number} offset
 * @param {(model: ChangedModel) => void} pick
 * @returns {void}
 */
function compare(folders, offset, pick) {
  /** @type {(changes: Changes) => void} */
  const show = ({ count, statuses, models }) => {
    const byPath = new Map(models.map((model) => [model.old ?? model.new ?? "", model]));
    refill(panel, [
      html("div", { class: "bar" }, [
        html("p", { role: "status" }, [statuses.map(({ status, models: n }) => `${number(n)} ${status}`).join(", ")]),
        pager(offset, count, (next) => compare(folders, next, pick)),
        button({ id: "download-changes" }, ["Download page"], () => download("changes.html", fetchFile("diff-page", folders), panel)),
      ]),
      count === 0 ? note("No difference in behaviour.") : modelTable(["Model", "Change"], Array.from(byPath, ([path, model]) => ({
        path,
        cells: [[model.path, html("p", { class: "reason" }, [sentence(model.summary)])], [html("span", { class: `pill ${pills[model.status] ?? ""}` }, [model.status])]],
      })), (path) => pick(byPath.get(path) ?? models[0])),
    ]);
    panel.querySelector("tbody")?.rows[0].click();
  };
  fill(panel, [note("Comparing…")]);
  comparing.run((signal) => get("changes", { ...folders, offset: String(offset), limit: String(pageSize) }, signal), show, (error) => fill(panel, [problem(error)]));
}

/**
 * Offers the folders beside the one that is being typed.
 * @param {string} typed
 * @returns {void}
 */
function offerFolders(typed) {
  offering.run(
    (signal) => get("folders", { path: typed.slice(0, Math.max(typed.lastIndexOf("/"), 0)) }, signal),
    ({ folders }) => fill(part("known-folders"), folders.map(({ path }) => html("option", { value: path }))),
    () => {}, // the field works without suggestions
  );
}

/**
 * @param {(model: ChangedModel) => void} pick Shows a model's two versions.
 * @returns {void}
 */
export function setUpChanges(pick) {
  for (const field of [oldFolder, newFolder]) {
    for (const type of ["focus", "input"]) field.addEventListener(type, () => offerFolders(field.value));
  }
  part("compare-form").addEventListener("submit", (event) => {
    event.preventDefault();
    compare({ old: oldFolder.value.trim(), new: newFolder.value.trim() }, 0, pick);
  });
}
