// Why a model does or does not match: each condition's truth, and the runs that show it.

import { stepWithKeys } from "./controls.js";
import { button, chips, count, fill, html, part, sentence } from "./dom.js";
import { code, tokenize } from "./syntax.js";

/** @import { Claim, Condition, Counterexample, Model, Run, Why } from "./api.js" */
/** @import { Diagram } from "./diagram.js" */
/** @import { Child } from "./dom.js" */

/**
 * @param {boolean} holds
 * @param {string} text
 * @returns {HTMLElement}
 */
function truth(holds, text) {
  const mark = html("span", { class: holds ? "truth yes" : "truth no", role: "img", "aria-label": holds ? "holds" : "does not hold" }, [holds ? "✓" : "✕"]);
  return html("p", { class: "statement" }, [mark, code(oneLine(text))]);
}

/**
 * Labels are equal whatever their white space, so escaped line breaks can go too.
 * @param {string} source
 * @returns {string}
 */
function oneLine(source) {
  const texts = tokenize(source).map(({ kind, text }) => (kind === "comment" ? " " : text));
  return texts.join("").replace(/\\(.)/g, (escape, letter) => ("nrt".includes(letter) ? " " : escape)).replace(/\s+/g, " ");
}

/**
 * @param {Condition["sets"][number]} set
 * @returns {HTMLElement}
 */
function setValue({ text, tasks }) {
  return html("details", {}, [
    html("summary", {}, [code(oneLine(text)), ` has ${count(tasks.length, "task")}`]),
    code(oneLine(`{${tasks.join(", ")}}`)),
  ]);
}

/**
 * Returns the steps of a run, each of which goes to its node.
 * @param {Run} run
 * @param {Diagram} diagram
 * @returns {HTMLElement}
 */
export function traceOf(run, diagram) {
  const steps = run.trace.map((label, i) =>
    button({ class: run.marked.includes(i) ? "step marked" : "step" }, [html("small", {}, [String(i + 1)]), label], () => diagram.show(run, run.steps[i])));
  stepWithKeys(steps, "ArrowLeft", "ArrowRight");
  return html("div", { class: "trace" }, steps.length > 0 ? steps : ["The run has no visible task."]);
}

/**
 * @param {Run} run
 * @param {Diagram} diagram
 * @returns {HTMLElement}
 */
function runRow(run, diagram) {
  const choice = html("input", { type: "radio", name: "run", "aria-label": "Show this run in the drawing", "data-telling": Boolean(run.remark) });
  const trace = traceOf(run, diagram);
  choice.addEventListener("change", () => diagram.show(run));
  trace.addEventListener("click", ({ target }) => target !== trace && (choice.checked = true));
  return html("div", { class: "run" }, [
    html("label", {}, [choice, sentence(run.remark ? oneLine(run.remark) : "a run that shows it")]),
    trace,
    run.branches && html("p", { class: "muted branches" }, [`It takes ${run.branches.join("; ")}`]),
  ]);
}

/**
 * @param {Claim} claim
 * @param {Diagram} diagram
 * @returns {Child[]}
 */
function evidence({ remark, runs, tasks }, diagram) {
  const telling = tasks.filter(({ text, labels, roles }) => roles.length > 0 || (labels.length > 0 && !/^"[^"]*"$/.test(text)));
  return [
    remark && html("p", { class: "muted" }, [sentence(oneLine(remark))]),
    ...runs.map((run) => runRow(run, diagram)),
    ...telling.map(({ text, labels, roles }) =>
      html("p", { class: "muted" }, [code(oneLine(text)), " is ", chips(labels), roles.length > 0 && `, by ${roles.join(", ")}`])),
  ];
}

/**
 * @param {Condition} condition
 * @param {Diagram} diagram
 * @returns {HTMLElement}
 */
function conditionItem({ text, depth, holds, sets, claims }, diagram) {
  /** @type {(a: string) => string} */
  const bare = (a) => a.replace(/\s/g, "").toLowerCase();
  const isOwnClaim = claims.length === 1 && bare(claims[0].text) === bare(text);
  const item = html("li", {}, [
    truth(holds, /^("(?:[^"\\]|\\.)*"|\*)$/.test(text) ? `FROM ${text}` : text),
    html("div", { class: "grounds" }, [
      ...sets.filter((set, i) => set.text !== sets[i - 1]?.text).map(setValue),
      ...claims.flatMap((claim) => (isOwnClaim
        ? evidence(claim, diagram)
        : [truth(claim.holds, claim.text), html("div", { class: "grounds" }, evidence(claim, diagram))])),
    ]),
  ]);
  item.style.setProperty("--depth", String(Math.min(depth, 12)));
  return item;
}

/**
 * @param {Why} why
 * @param {Diagram} diagram
 * @returns {void}
 */
export function showWhy({ matches, conditions }, diagram) {
  // The heading says all that the query as a whole would.
  const isWhole = conditions.length > 1 && /^SELECT\b/i.test(conditions[0].text);
  const parts = isWhole ? conditions.slice(1).map((condition) => ({ ...condition, depth: condition.depth - 1 })) : conditions;
  present(diagram, [
    html("h3", {}, [matches ? "The model matches the query" : "The model does not match the query"]),
    html("ul", {}, parts.map((condition) => conditionItem(condition, diagram))),
  ]);
}

/**
 * @param {string} rule
 * @param {Counterexample} counterexample
 * @param {Diagram} diagram
 * @returns {void}
 */
export function showCounterexample(rule, { outcome, reason, doubts, lacks, claims, summary }, diagram) {
  present(diagram, [
    html("h3", {}, [`“${rule}” is ${outcome} here`]),
    reason && html("p", {}, [sentence(reason)]),
    lacks.length > 0 && html("p", {}, ["The model lacks ", chips(lacks)]),
    ...doubts.map(({ kind, message }) => html("p", { class: "notice doubt" }, [
      html("b", {}, ["In doubt: "]), message, kind === "wording" && button({}, ["Review wordings"], () => part("tab-glossary").click()),
    ])),
    claims.length === 0 && summary && html("p", {}, [summary]),
    html("ul", {}, claims.map((claim) => html("li", {}, [truth(claim.holds, claim.text), html("div", { class: "grounds" }, evidence(claim, diagram))]))),
  ]);
}

/**
 * Says why queries leave a model out.
 * @param {Model} model
 * @param {Diagram | undefined} diagram
 * @returns {void}
 */
export function showDefect({ verdict, reason = "", queryable, defect }, diagram) {
  const hasRun = defect && defect.nodes.length > 0;
  present(diagram, [
    html("h3", {}, [`Queries leave this model out: it is ${verdict}`]),
    diagram && hasRun ? runRow(defect, diagram) : html("p", {}, [sentence(reason)]),
    queryable && html("p", { class: "muted" }, ["It has runs that complete, so Options can include it."]),
  ]);
  if (!hasRun) diagram?.show(defect);
}

/**
 * Fills the panel, and draws its most telling run.
 * @param {Diagram | undefined} diagram
 * @param {Child[]} content
 * @returns {void}
 */
function present(diagram, content) {
  const panel = fill(part("why"), content);
  const runs = Array.from(panel.querySelectorAll("input"));
  if (runs.length > 0) (runs.find(({ dataset }) => dataset.telling) ?? runs[0]).click();
  else diagram?.show();
  panel.scrollTop = 0;
}
