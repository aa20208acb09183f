// The view in which a person accepts or refuses the labels that are suggested for a term.

import { Latest, post } from "./api.js";
import { button, chips, count, fill, find, gauge, html, isTyping, note, notice, number, part, problem, sentence } from "./dom.js";
import { showModel } from "./model.js";
import { Review, undecided } from "./review.js";

/** @import { Decision, Question } from "./api.js" */
/** @import { Term, Wording } from "./review.js" */

const choice = find("term", HTMLSelectElement);
const list = part("wordings");
const loading = new Latest();
const review = new Review(onSaved);

/** @type {Question} The rules whose tasks are reviewed. Without any, the server takes the glossary's terms. */
let rules;
/** @type {Term | undefined} */
let open;
/** @type {Wording | undefined} */
let selected;
/** The glossary that decisions are saved to. It is empty if the server has none. */
let file = "";
let decisionsChanged = () => {};

/**
 * Opens the view.
 * @param {Question} question
 * @returns {void}
 */
export function showGlossary(question) {
  if (rules && question.query !== rules.query) open = selected = undefined;
  rules = question;
  fill(part("glossary-fault"), []);
  if (!open) fill(list, [note("Looking for other wordings…")]);
  load(0, true);
}

/**
 * @param {number} pause Milliseconds to wait first, in which another decision may come.
 * @param {boolean} opening Whether the view has just been opened, and is to show its wording in a model.
 * @returns {void}
 */
function load(pause, opening) {
  loading.runAfter(
    pause,
    (signal) => post("suggestions", rules, signal),
    (latest) => {
      if (review.isSaving) return; // the answer lacks some decisions, and another is asked for once they are saved
      file = latest.file ?? "";
      review.update(latest.terms, open, selected);
      fill(part("glossary-notices"), [
        !file && notice("to save decisions, start the server as “pqlc serve --glossary FILE”"),
        latest.problem && problem(`the answers do not follow the glossary’s last change: ${latest.problem}`),
      ]);
      if (!open) openTerm(review.terms.find((term) => undecided(term).length > 0) ?? review.terms[0]);
      else if (opening || !selected) select(selected ?? undecided(open)[0]);
      else render();
    },
    (error) => fill(list, [problem(error)]),
  );
}

/**
 * @param {unknown} [error]
 * @returns {void}
 */
function onSaved(error) {
  if (error) fill(part("glossary-fault"), [problem(error)]);
  render();
  load(250, false);
  decisionsChanged();
}

/**
 * @param {Term | undefined} term
 * @returns {void}
 */
function openTerm(term) {
  open = term;
  select(term && undecided(term)[0]);
}

/**
 * @param {Wording | undefined} wording
 * @returns {void}
 */
function select(wording) {
  selected = wording;
  render();
  if (part("glossary").hidden) return;
  const row = list.querySelector("[aria-current=true]");
  if (row instanceof HTMLElement) {
    // Only the list scrolls, so that on a phone the drawing stays in sight.
    list.scrollTop = Math.min(Math.max(list.scrollTop, row.offsetTop + 2 * row.offsetHeight - list.clientHeight), row.offsetTop - 32);
    if (!part("editor").contains(document.activeElement)) row.focus({ preventScroll: true });
  }
  showExample(wording?.examples?.[0] ?? "");
}

/**
 * Shows the selected wording in one of its models.
 * @param {string} path
 * @returns {void}
 */
function showExample(path) {
  const [term, wording] = [open, selected];
  if (!term || !wording || !path) return showModel("");
  const { label, spelling, why = "", models = 0, examples = [], decision } = wording;
  showModel(path, { task: { labels: decision === "yes" ? [label, term.label] : [label], about: [
    html("div", { class: "question" }, [html("h3", {}, [`Is “${spelling}” a wording of “${term.term}”?`]), ...answerButtons(wording)]),
    html("p", {}, [`${sentence(why)}.`]),
    html("p", { class: "muted" }, [`${count(models, "model")} ${models === 1 ? "has" : "have"} this label`, examples.length > 1 ? ". Look at: " : ".",
      examples.length > 1 && html("span", { class: "chips" }, examples.map((example) => button({ class: "step", disabled: example === path }, [example], () => showExample(example))))]),
  ] } });
}

/**
 * A button that is pressed already takes its decision back.
 * @param {Wording} wording
 * @returns {HTMLElement[]}
 */
function answerButtons(wording) {
  return /** @type {const} */ (["yes", "no"]).map((answer) =>
    button({ class: `answer ${answer}`, disabled: !file, "aria-pressed": String(wording.decision === answer) }, [sentence(answer)], () =>
      decide([wording], wording.decision === answer ? "" : answer)));
}

/**
 * Decides, and goes on to the next undecided wording.
 * @param {Wording[]} wordings
 * @param {Decision} decision
 * @returns {void}
 */
function decide(wordings, decision) {
  const last = wordings.at(-1);
  if (!open || !last || !file) return;
  loading.cancel();
  fill(part("glossary-fault"), []);
  review.decide(open, wordings, decision);
  // Some of the rows may have been out of sight, and a look-alike among them would hide violations.
  fill(part("accepted"), wordings.length > 1 ? ["You accepted ", chips(wordings.map(({ spelling }) => spelling)), " If one is another task, press Undo."] : []);
  const later = open.wordings.slice(open.wordings.indexOf(last));
  select(later.find((wording) => wording.decision === "") ?? undecided(open)[0]);
}

/** @returns {Wording[]} The undecided ones from the top down to the selected one. */
function downToSelected() {
  return open && selected ? open.wordings.slice(0, open.wordings.indexOf(selected) + 1).filter(({ decision }) => decision === "") : [];
}

/** @returns {void} */
function undo() {
  const step = review.undo();
  if (!step) return;
  loading.cancel();
  fill(part("accepted"), []);
  open = step.term;
  select(step.wordings.at(-1));
}

/**
 * @param {Wording} wording
 * @returns {HTMLElement}
 */
function rowOf(wording) {
  const { spelling, why, score, models, decision } = wording;
  const row = html("tr", { class: decision, tabindex: wording === selected ? 0 : -1, "aria-current": String(wording === selected) }, [
    html("td", {}, [html("b", {}, [spelling]), why && html("p", { class: "reason", title: why }, [sentence(why)])]),
    html("td", { class: "figure" }, score === undefined ? [] : [Math.min(score, 0.99).toFixed(2), gauge(score)]),
    html("td", { class: "figure" }, [models !== undefined && number(models)]),
    html("td", { class: "figure" }, answerButtons(wording)),
  ]);
  row.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement || select(wording));
  return row;
}

/** @returns {void} */
function render() {
  const hadFocus = list.contains(document.activeElement);
  const total = review.terms.flatMap(undecided).length;
  const next = review.terms.find((term) => undecided(term).length > 0);
  part("glossary-count").textContent = total > 0 ? number(total) : "";
  part("glossary-controls").hidden = !open;
  part("saved").textContent = !file ? "" : review.isSaving ? "Saving…" : `Saved to ${file.split(/[/\\]/).at(-1)}`;
  fill(choice, review.terms.map((term) => html("option", { selected: term === open }, [`${term.term} (${number(undecided(term).length)} left)`])));
  part("accept-many").textContent = `Yes down to here (${downToSelected().length})`;
  part("accept-many").toggleAttribute("disabled", !file || downToSelected().length === 0);
  part("undo").toggleAttribute("disabled", !review.canUndo);
  if (!open) return void fill(list, [note(rules.query ? "There is nothing to decide for these rules." : "Write or build some rules, and the other wordings of their tasks are suggested here.")]);
  const head = html("tr", {}, ["Label", "Score", "Models", "Same task?"].map((name, i) => html("th", { scope: "col", class: i > 0 && "figure" }, [name])));
  const isDone = undecided(open).length === 0;
  fill(part("glossary-done"), !isDone ? [] : next ? ["This term is decided. ", button({}, [`Go on to “${next.term}”`], () => openTerm(next))] : ["There is nothing more to decide."]);
  fill(list, [html("table", { class: "models" }, [html("thead", {}, [head]), html("tbody", {}, open.wordings.map(rowOf))])]);
  const row = list.querySelector("[aria-current=true]");
  if (hadFocus && row instanceof HTMLElement) row.focus({ preventScroll: true });
}

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function onKey(event) {
  if (!open || part("glossary").hidden || isTyping(event) || event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
  const { wordings } = open;
  const [row, term] = [selected ? wordings.indexOf(selected) : -1, review.terms.indexOf(open)];
  /** @type {Record<string, () => void>} A key that is held down decides only once. */
  const decisions = {
    y: () => selected && decide([selected], "yes"),
    n: () => selected && decide([selected], "no"),
    a: () => decide(downToSelected(), "yes"),
    u: undo,
  };
  /** @type {Record<string, () => void>} */
  const moves = {
    ArrowDown: () => select(wordings[row + 1] ?? selected), ArrowUp: () => select(wordings[row - 1] ?? selected),
    ArrowRight: () => openTerm(review.terms[term + 1] ?? open), ArrowLeft: () => openTerm(review.terms[term - 1] ?? open),
  };
  const action = (!event.repeat && decisions[event.key.toLowerCase()]) || moves[event.key];
  if (!action || event.defaultPrevented) return;
  event.preventDefault();
  action();
}

/**
 * @param {() => void} changed Is called when decisions have been saved.
 * @returns {void}
 */
export function setUpGlossary(changed) {
  decisionsChanged = changed;
  addEventListener("keydown", onKey);
  addEventListener("beforeunload", (event) => review.isSaving && event.preventDefault());
  // The user may come back from editing the file in a spreadsheet.
  addEventListener("focus", () => !part("glossary").hidden && onSaved());
  choice.addEventListener("change", () => openTerm(review.terms[choice.selectedIndex]));
  part("accept-many").addEventListener("click", () => decide(downToSelected(), "yes"));
  part("undo").addEventListener("click", undo);
}
