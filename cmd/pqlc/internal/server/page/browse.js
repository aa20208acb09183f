// The list of all models, and that of the models that queries leave out.

import { Latest, get } from "./api.js";
import { pageSize, pager } from "./controls.js";
import { count, fill, find, html, note, part, problem, sentence } from "./dom.js";
import { modelTable, refill } from "./results.js";

/** @import { Pick } from "./results.js" */

const search = find("model-search", HTMLInputElement);
const listing = new Latest();

const lists = {
  "left-out": { panel: "left-out", which: " not known to be sound", none: "Every model is sound, so none is left out." },
  models: { panel: "model-list", which: "", none: "No model has that in its name or path." },
};

/**
 * @param {keyof typeof lists} route
 * @param {Pick} pick
 * @param {number} [offset]
 * @returns {void}
 */
export function showList(route, pick, offset = 0) {
  const { panel, which, none } = lists[route];
  search.oninput = () => showList(route, pick);
  listing.run(
    (signal) => get(route, { q: search.value, offset: String(offset), limit: String(pageSize) }, signal),
    ({ count: total, models }) => refill(part(panel), total === 0 ? [note(none)] : [
      html("div", { class: "bar" }, [
        html("p", {}, [html("b", {}, [count(total, "model")]), html("span", { class: "muted" }, [which])]),
        pager(offset, total, (next) => showList(route, pick, next)),
      ]),
      modelTable(["Model", "Verdict"], models.map(({ path, name, verdict, reason = "" }) => ({
        path,
        cells: [
          [name && `${name} `, html("span", { class: name && "muted" }, [path]), reason && html("p", { class: "reason" }, [sentence(reason)])],
          [html("span", { class: verdict === "sound" ? "pill good" : "pill warn" }, [verdict])],
        ],
      })), pick),
    ]),
    (error) => fill(part(panel), [problem(error)]),
  );
}
