// An audit: the rules with their counts, and a grid of rules by models.

import { fetchFile } from "./api.js";
import { pager, stepWithKeys } from "./controls.js";
import { button, count, download, html, note, notice, number, part } from "./dom.js";
import { refill } from "./results.js";

/** @import { Audit, AuditedModel, Group, Outcome, Question, Rule } from "./api.js" */
/** @typedef {{offset: number, group: Group, rule?: string}} Listing Which models the grid has: those of a group, under one rule or under any. */
/** @typedef {{pick: (path: string, rule: string) => void, turn: (listing: Listing) => void}} Actions */

/** @type {Record<Outcome, string>} */
const signs = { violated: "✕", unchecked: "?", satisfied: "✓", "not applicable": "–", "out of scope": "" };

/** @type {{group: Group, heading: string, meaning: string}[]} */
const groups = [
  { group: "violated", heading: "Violated", meaning: "violated" },
  { group: "in doubt", heading: "In doubt", meaning: "in doubt" },
  { group: "unchecked", heading: "Not checked", meaning: "unchecked" },
  { group: "complete", heading: "Satisfied", meaning: "satisfied" },
  { group: "lacking", heading: "Lacks a task", meaning: "satisfied, but lacking a task of the rule" },
  { group: "not applicable", heading: "N/A", meaning: "not applicable, having none of the rule’s tasks" },
];

/**
 * Returns the rule to show for a model: the first that puts it in the listed group.
 * @param {Audit} audit
 * @param {AuditedModel} model
 * @param {Listing} listing
 * @returns {string}
 */
export function tellingRule({ rules }, { outcomes, doubts, lacks }, { group, rule }) {
  const first = outcomes.findIndex((outcome, i) =>
    group === "in doubt" ? doubts[i].length > 0 : outcome === group || (outcome === "satisfied" && group === (lacks[i].length > 0 ? "lacking" : "complete")));
  return rule ?? rules[Math.max(first, 0)].name;
}

/**
 * Returns the audit's verdict in the words of the command's last line.
 * @param {Audit} audit
 * @returns {HTMLElement}
 */
export function verdictPill({ fails, gaps }) {
  const [kind, text] = fails ? ["bad", "failed"] : gaps ? ["warn", "passed with gaps"] : ["good", "passed"];
  return html("span", { class: `pill verdict ${kind}` }, [text]);
}

/**
 * Returns a table of the rules by the groups, in which each count lists its models.
 * @param {Audit} audit
 * @param {Listing} listing
 * @param {Actions["turn"]} turn
 * @returns {HTMLElement}
 */
function summary(audit, listing, turn) {
  /** @type {(counts: Rule["groups"], rule?: string) => HTMLElement[]} */
  const cells = (counts, rule) => groups.map(({ group, meaning }) => html("td", {}, [button({
    "data-group": group, disabled: counts[group] === 0, "aria-pressed": String(group === listing.group && rule === listing.rule),
    title: `List the ${count(counts[group], "model")}: ${meaning}`,
  }, [number(counts[group])], () => turn({ offset: 0, group, rule }))]));
  const rows = audit.rules.map(({ name, severity, text, groups: counts }, i) => html("tr", {}, [
    html("td", { title: text }, [html("small", {}, [String(i + 1)]), name, severity !== "error" && html("span", { class: "muted" }, [` (${severity})`])]),
    ...cells(counts, audit.rules.length > 1 ? name : undefined),
  ]));
  return html("table", { class: "rules" }, [
    html("thead", {}, [html("tr", {}, [html("th", { scope: "col" }, ["Rule"]), ...groups.map(({ heading, meaning }) => html("th", { scope: "col", title: meaning }, [heading]))])]),
    html("tbody", {}, rows),
    rows.length > 1 && html("tfoot", {}, [html("tr", {}, [html("td", {}, ["Any rule"]), ...cells(audit.groups)])]),
  ]);
}

/**
 * @param {Rule} rule
 * @returns {HTMLElement[]}
 */
function warningsOf({ name, unknown, warnings }) {
  const missing = unknown.map(({ text, nearest }) => `no model has ${text}${nearest.length > 0 ? `; the nearest: ${nearest.join(", ")}` : ""}`);
  return [...missing, ...warnings].map((text) => notice(`“${name}”: ${text}`));
}

/**
 * @param {AuditedModel} model
 * @param {number} i The rule's position.
 * @param {string} rule
 * @param {Actions["pick"]} pick
 * @returns {HTMLElement}
 */
function outcomeCell({ path, outcomes, doubts, lacks }, i, rule, pick) {
  const [inDoubt, isLacking] = [doubts[i].length > 0, outcomes[i] === "satisfied" && lacks[i].length > 0];
  const title = `${rule}: ${outcomes[i]}${isLacking ? `, but lacks ${lacks[i].join(", ")}` : ""}${inDoubt ? ", in doubt" : ""}`;
  const kinds = `outcome ${outcomes[i]}${isLacking ? " lacking" : ""}${inDoubt ? " doubted" : ""}`;
  const sign = signs[outcomes[i]] || (inDoubt && "·");
  return html("td", {}, [sign && button({ class: kinds, title, "aria-label": title }, [isLacking ? "(✓)" : sign], () => pick(path, rule))]);
}

/**
 * @param {Audit} audit
 * @param {Listing} listing
 * @param {Actions["pick"]} pick
 * @returns {HTMLElement}
 */
function grid(audit, listing, pick) {
  const heading = `${groups.find(({ group }) => group === listing.group)?.heading}${listing.rule ? ` under “${listing.rule}”` : ""}: ${count(audit.count, "model")}`;
  const head = html("tr", {}, [html("th", { scope: "col" }, [heading]), ...audit.rules.map(({ name }, i) => html("th", { scope: "col", title: name }, [String(i + 1)]))]);
  const rows = audit.models.map((model) => {
    const row = html("tr", { "data-path": model.path }, [
      html("td", { title: model.path }, [model.name && `${model.name} `, html("span", { class: model.name && "muted" }, [model.path])]),
      ...audit.rules.map(({ name }, i) => outcomeCell(model, i, name, pick)),
    ]);
    row.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement || pick(model.path, tellingRule(audit, model, listing)));
    return row;
  });
  stepWithKeys(rows, "ArrowUp", "ArrowDown");
  return html("table", { class: "models grid" }, [html("thead", {}, [head]), html("tbody", {}, rows)]);
}

/**
 * @param {Question} question
 * @param {Audit} audit
 * @param {Listing} listing
 * @param {Actions} actions
 * @returns {void}
 */
export function showAudit(question, audit, listing, { pick, turn }) {
  refill(part("results"), [
    html("div", { class: "bar" }, [
      html("p", { role: "status" }, [verdictPill(audit), " ", html("span", { class: "muted" }, [audit.fails && audit.gaps && "Also, ", audit.gaps])]),
      pager(listing.offset, audit.count, (offset) => turn({ ...listing, offset })),
      button({ id: "download" }, ["Download report"], () => download("audit.html", fetchFile("report", question), part("results"))),
    ]),
    html("div", { class: "overview" }, [...audit.notes.map(notice), summary(audit, listing, turn), ...audit.rules.flatMap(warningsOf)]),
    html("div", { class: "scroll" }, [audit.models.length > 0 ? grid(audit, listing, pick) : note("The rules’ FROM and WHERE select no model.")]),
  ]);
}
