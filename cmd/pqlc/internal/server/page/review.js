// The state of a review of the glossary: the terms, their wordings, and the decisions on their way to the server.

import { post } from "./api.js";

/** @import { Decision, ReviewedTerm, SuggestedLabel } from "./api.js" */
/** @typedef {Partial<SuggestedLabel> & {label: string, spelling: string, decision: Decision}} Wording A label that was decided before this review has no score. */
/** @typedef {{term: string, label: string, wordings: Wording[]}} Term */
/** @typedef {{term: Term, wordings: Wording[], before: Decision[]}} Step What one key press or click changed. */

/**
 * @param {Term} term
 * @returns {Wording[]}
 */
export function undecided({ wordings }) {
  return wordings.filter(({ decision }) => decision === "");
}

/**
 * @param {ReviewedTerm} term
 * @returns {Wording[]}
 */
function wordingsOf({ suggestions, accepted, refused }) {
  /** @type {(decision: Decision) => (label: string) => Wording} */
  const decided = (decision) => (label) => ({ label, spelling: label, decision });
  return [...suggestions.map((suggestion) => ({ ...decided("")(suggestion.label), ...suggestion })), ...accepted.map(decided("yes")), ...refused.map(decided("no"))];
}

/** A Review shows each decision at once, and sends them to the server in their order. */
export class Review {
  /** @type {Term[]} */
  terms = [];
  /** @type {Step[]} */
  #steps = [];
  #saving = Promise.resolve();
  #unsaved = 0;
  #settled;

  /** @param {(error?: unknown) => void} settled Is called when all is saved, and when a decision could not be. */
  constructor(settled) {
    this.#settled = settled;
  }

  /** @returns {boolean} */
  get isSaving() {
    return this.#unsaved > 0;
  }

  /** @returns {boolean} */
  get canUndo() {
    return this.#steps.length > 0;
  }

  /**
   * Takes in the server's terms. The rows of the open term keep their order, since a
   * row that moved under a quick finger would get the decision meant for another.
   * @param {ReviewedTerm[]} latest
   * @param {Term | undefined} open
   * @param {Wording | undefined} selected It stays even if it is no longer suggested.
   * @returns {void}
   */
  update(latest, open, selected) {
    for (const { term, label } of latest) {
      if (!this.terms.some((known) => known.label === label)) this.terms.push({ term, label, wordings: [] });
    }
    for (const term of this.terms) {
      const known = new Map(term.wordings.map((wording) => [wording.label, wording]));
      const fresh = latest.filter(({ label }) => label === term.label).flatMap(wordingsOf).map((wording) => {
        const old = known.get(wording.label);
        return old ? Object.assign(old, wording, { spelling: wording.decision ? old.spelling : wording.spelling }) : wording;
      });
      const stay = term === open ? term.wordings.filter((wording) => fresh.includes(wording) || wording === selected) : [];
      const arrivals = fresh.filter((wording) => !stay.includes(wording));
      // New suggestions go after the others, and so before the labels that were decided earlier.
      const end = stay.findLastIndex(({ score }) => score !== undefined) + 1;
      term.wordings = [...stay.slice(0, end), ...arrivals, ...stay.slice(end)];
    }
    this.terms = this.terms.filter((term) => term === open || term.wordings.length > 0 || this.#steps.some((step) => step.term === term));
  }

  /**
   * @param {Term} term
   * @param {Wording[]} wordings
   * @param {Decision} decision
   * @returns {void}
   */
  decide(term, wordings, decision) {
    const step = { term, wordings, before: wordings.map((wording) => wording.decision) };
    this.#steps.push(step);
    this.#save(step, wordings.map(() => decision), () => (this.#steps = this.#steps.filter((other) => other !== step)));
  }

  /**
   * Takes the last step back.
   * @returns {Step | undefined}
   */
  undo() {
    const step = this.#steps.pop();
    if (!step) return undefined;
    step.term.wordings.unshift(...step.wordings.filter((wording) => !step.term.wordings.includes(wording)));
    this.#save(step, step.before, () => this.#steps.push(step));
    return step;
  }

  /**
   * @param {Step} step
   * @param {Decision[]} decisions One for each of the step's wordings.
   * @param {() => void} failed Is called once the wordings are as they were.
   * @returns {void}
   */
  #save({ term: { term }, wordings }, decisions, failed) {
    const before = wordings.map(({ decision }) => decision);
    wordings.forEach((wording, i) => (wording.decision = decisions[i]));
    const request = { decisions: wordings.map(({ spelling, decision }) => ({ term, label: spelling, decision })) };
    this.#unsaved++;
    this.#saving = this.#saving.then(() => post("decisions", request)).then(
      () => void (--this.#unsaved === 0 && this.#settled()),
      (error) => {
        this.#unsaved--;
        wordings.forEach((wording, i) => (wording.decision = before[i]));
        failed();
        this.#settled(error);
      },
    );
  }
}
