// A form that turns a sentence about the collection's labels into a rule.

import { Latest, get } from "./api.js";
import { fill, find, html, part, problem } from "./dom.js";
import { previewTask } from "./preview.js";
import { quote } from "./syntax.js";

/** @import { Settings } from "./api.js" */

/** X and Y stand for the labels in both texts. */
const kinds = [
  { sentence: "Every Y needs an earlier X", condition: "Precedence(X, Y)" },
  { sentence: "Every X needs a later Y", condition: "Response(X, Y)" },
  { sentence: "Every Y needs its own earlier X", condition: "AlternatePrecedence(X, Y)" },
  { sentence: "Y never comes after X", condition: "NotSuccession(X, Y)" },
  { sentence: "A case with X also has Y", condition: "RespondedExistence(X, Y)" },
  { sentence: "No case has both X and Y", condition: "NotCoExistence(X, Y)" },
  { sentence: "No role does both X and Y", condition: "NOT SameRole(X, Y)" },
  { sentence: "Every case has X", condition: "AlwaysOccurs(X)" },
  { sentence: "X happens at most once", condition: "AtMost(X, 1)" },
];

const blank = /\b([XY])\b/g;
const kind = find("rule-kind", HTMLSelectElement);
const similar = find("rule-similar", HTMLInputElement);
const searching = new Latest();

/** @type {string[]} */
let commonLabels = [];

/** @type {() => Settings} */
let currentSettings;

/** @type {Record<string, {field: HTMLInputElement, preview: HTMLElement, previewing: Latest}>} */
const blanks = Object.fromEntries(["X", "Y"].map((name) => {
  const field = html("input", { id: `rule-${name}`, list: "known-labels", required: true, placeholder: "a task", "aria-label": "Task", autocomplete: "off" });
  field.addEventListener("input", () => showPreview(name));
  field.addEventListener("input", () => suggest(field.value));
  field.addEventListener("focus", () => suggest(field.value));
  return [name, { field, preview: html("div", { class: "preview", role: "status" }), previewing: new Latest() }];
}));

/** @type {(name: string) => string} */
const labelOf = (name) => blanks[name].field.value.trim();

/**
 * @param {string} name
 * @returns {void}
 */
function showPreview(name) {
  const { preview, previewing } = blanks[name];
  const { similarity, threshold, unsound } = currentSettings();
  previewing.cancel();
  if (!labelOf(name)) return void fill(preview, []);
  previewing.runAfter(
    200,
    (signal) => previewTask(labelOf(name), similar.checked, { similarity, threshold, unsound }, signal),
    (lines) => fill(preview, lines),
    (error) => fill(preview, [problem(error)]),
  );
}

/**
 * @param {string[]} labels
 * @returns {void}
 */
function offer(labels) {
  fill(part("known-labels"), labels.map((value) => html("option", { value })));
}

/**
 * @param {string} typed
 * @returns {void}
 */
function suggest(typed) {
  searching.cancel();
  if (!typed.trim()) return offer(commonLabels);
  searching.run((signal) => get("labels", { q: typed, limit: "20" }, signal), ({ labels }) => offer(labels.map(({ label }) => label.replace(/\s+/g, " "))), () => offer([]));
}

/**
 * @param {string[]} labels
 * @returns {void}
 */
export function offerLabels(labels) {
  offer((commonLabels = labels));
}

/** @returns {void} */
function showSentence() {
  fill(part("rule-sentence"), kinds[kind.selectedIndex].sentence.split(blank)
    .flatMap((piece) => (blanks[piece] ? [blanks[piece].field, blanks[piece].preview] : [piece.trim() && html("span", {}, [piece])])));
}

/**
 * @param {(rule: string) => void} added Gets the text of each rule that the user builds.
 * @param {() => Settings} settings
 * @returns {void}
 */
export function setUpRuleForm(added, settings) {
  currentSettings = settings;
  similar.addEventListener("change", () => Object.keys(blanks).forEach(showPreview));
  part("open-rule-form").addEventListener("click", () => Object.keys(blanks).forEach(showPreview));
  fill(kind, kinds.map(({ sentence }) => html("option", {}, [sentence.replace(blank, "…")])));
  kind.addEventListener("change", showSentence);
  showSentence();
  part("rule-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const { sentence, condition } = kinds[kind.selectedIndex];
    const severity = find("rule-warning", HTMLInputElement).checked ? " SEVERITY warning" : "";
    const name = quote(sentence.replace(blank, labelOf));
    added(`RULE ${name}${severity}\nFROM * REQUIRE ${condition.replace(blank, (letter) => (similar.checked ? "~" : "") + quote(labelOf(letter)))};`);
  });
}
