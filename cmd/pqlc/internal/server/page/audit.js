// An audit: the rules with their counts, and a grid of rules by models.

import { fetchFile } from "./api.js";
import { pager } from "./controls.js";
import { button, count, download, html, note, notice, number, part } from "./dom.js";
import { refill } from "./results.js";

/** @import { Audit, Outcome, Question, Rule } from "./api.js" */

/** @type {Record<Outcome, {sign: string, pill: string}>} */
const outcomes = {
  violated: { sign: "✕", pill: "bad" },
  unchecked: { sign: "?", pill: "warn" },
  satisfied: { sign: "✓", pill: "good" },
  "not applicable": { sign: "–", pill: "" },
  "out of scope": { sign: "", pill: "" },
};

/**
 * @param {Rule} rule
 * @param {number} i
 * @returns {HTMLElement}
 */
function ruleItem({ name, severity, text, counts, unknown, warnings }, i) {
  const shown = /** @type {Outcome[]} */ (Object.keys(outcomes)).filter((outcome) => counts[outcome] > 0 && outcomes[outcome].sign);
  return html("li", {}, [
    html("h3", { title: text }, [html("small", {}, [String(i + 1)]), name, severity !== "error" && html("span", { class: "muted" }, [` (${severity})`])]),
    html("p", { class: "chips" }, shown.map((outcome) => html("span", { class: `pill ${outcomes[outcome].pill}` }, [`${number(counts[outcome])} ${outcome}`]))),
    ...unknown.map(({ text: label, nearest }) => notice(`no model has ${label}${nearest.length > 0 ? `; the nearest: ${nearest.join(", ")}` : ""}`)),
    ...warnings.map(notice),
  ]);
}

/**
 * Returns the rule to show for a model: the first that it violates.
 * @param {Audit} audit
 * @param {Audit["models"][number]} model
 * @returns {string}
 */
export function tellingRule({ rules }, model) {
  return rules[Math.max(model.outcomes.indexOf("violated"), 0)].name;
}

/**
 * @param {Audit} audit
 * @param {(path: string, rule: string) => void} pick
 * @returns {HTMLElement}
 */
function grid(audit, pick) {
  const head = html("tr", {}, [html("th", { scope: "col" }, ["Model"]), ...audit.rules.map(({ name }, i) => html("th", { scope: "col", title: name }, [String(i + 1)]))]);
  const rows = audit.models.map((model) => {
    const name = html("td", { title: model.path }, [model.name && `${model.name} `, html("span", { class: model.name && "muted" }, [model.path])]);
    name.addEventListener("click", () => pick(model.path, tellingRule(audit, model)));
    return html("tr", { "data-path": model.path }, [name, ...model.outcomes.map((outcome, i) => {
      const { name: rule } = audit.rules[i];
      const attributes = { class: `outcome ${outcome}`, title: `${rule}: ${outcome}`, "aria-label": `${rule}: ${outcome}` };
      return html("td", {}, [outcomes[outcome].sign && button(attributes, [outcomes[outcome].sign], () => pick(model.path, rule))]);
    })]);
  });
  return html("table", { class: "models grid" }, [html("thead", {}, [head]), html("tbody", {}, rows)]);
}

/**
 * @param {Question} question
 * @param {Audit} audit
 * @param {{offset: number, all: boolean}} page
 * @param {{pick: (path: string, rule: string) => void, turn: (offset: number, all: boolean) => void}} actions
 * @returns {void}
 */
export function showAudit(question, audit, { offset, all }, { pick, turn }) {
  const everyModel = html("input", { type: "checkbox", id: "every-model", checked: all });
  everyModel.addEventListener("change", () => turn(0, everyModel.checked));
  refill(part("results"), [
    html("div", { class: "bar" }, [
      html("p", { role: "status" }, [
        html("b", {}, [count(audit.rules.length, "rule")]), " ", html("span", { class: audit.fails ? "pill bad" : "pill good" }, [audit.fails ? "failed" : "passed"]),
      ]),
      pager(offset, audit.count, (next) => turn(next, all)),
      html("label", { class: "muted" }, [everyModel, " Every model"]),
      button({ id: "download" }, ["Download report"], () => download("audit.html", fetchFile("report", question), part("results"))),
    ]),
    html("div", { class: "scroll" }, [
      html("ul", { class: "rules" }, audit.rules.map(ruleItem)),
      audit.models.length > 0 ? grid(audit, pick) : note("No model has a finding."),
    ]),
  ]);
}
