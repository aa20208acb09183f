// Calls the server. The types are those of docs/api.md.

import { find, part } from "./dom.js";

/** @typedef {{similarity: string, threshold: number, unsound: boolean}} Settings */
/** @typedef {Settings & {query: string, cursor?: number, parameters?: Record<string, string>}} Question */
/** @typedef {{line: number, column: number, start: number, end: number}} Position */
/** @typedef {{error: string, hint?: string, position?: Position, more?: Failure[]}} Failure */
/** @typedef {{title: string, query: string}} Example */
/** @typedef {{name: string, arity: number, meaning: string, counts?: boolean}} Predicate */
/** @typedef {{revision: number, models: number, verdicts: Record<string, number>, defaults: Settings, examples: Example[], labels: string[], keywords: string[], functions: string[], predicates: Predicate[], rules?: string}} Collection */
/** @typedef {string | string[] | boolean | number} Cell */
/** @typedef {{revision: number, count: number, total: number, offset: number, columns: string[], rows: Record<string, Cell>[], paths: string[], leftOut: number, leftOutWithLabels?: string[], vacuous: number, warnings: string[], seconds: number}} Answer */
/** @typedef {{label: string, score: number}} Match */
/** @typedef {{task: string, similar: boolean, count: number, labels: Match[], wordings: string[]}} Task */
/** @typedef {{register: string, type: string, text: string, measure: {in: number, out: number, seconds: number, fused: boolean}}} Instruction */
/** @typedef {{text: string, kind: string}} Suggestion */
/** @typedef {{start: number, end: number, suggestions: Suggestion[]}} Completion */
/** @typedef {{path: string, models: number, leaf: boolean}} Folder */
/** @typedef {{path: string, name?: string, verdict: string, reason?: string, queryable: boolean}} Verdict */
/** @typedef {[number, number]} Point */
/** @typedef {{shape: string, label?: string, at: Point, size: Point}} DrawnNode */
/** @typedef {"file" | "layered"} Layout */
/** @typedef {{tag: keyof SVGElementTagNameMap, attributes?: Record<string, string>, text?: string, children?: Shape[]}} Shape */
/** @typedef {{steps: number[], nodes: number[], edges: number[], tasks: number[], blamed: number[], stuck: {node: number, edge: number, count: number}[]}} Highlight */
/** @typedef {Highlight & {trace: string[], marked: number[], remark?: string, branches?: string[]}} Run */
/** @typedef {Verdict & {revision: number, attributes: {name: string, value: string}[], notes: string[], drawing: {hasFileLayout: boolean} | null, defect?: Run}} Model */
/** @typedef {{text: string, holds: boolean, remark?: string, runs: Run[], tasks: {text: string, labels: string[], roles: string[]}[]}} Claim */
/** @typedef {{text: string, depth: number, holds: boolean, sets: {text: string, tasks: string[]}[], claims: Claim[]}} Condition */
/** @typedef {{revision: number, matches: boolean, labels: string[], conditions: Condition[]}} Why */
/** @typedef {{predicate: string, labels: {label: string, spelling: string}[], cells: string[]}} Relation */
/** @typedef {"satisfied" | "not applicable" | "violated" | "unchecked" | "out of scope"} Outcome */
/** @typedef {{name: string, severity: string, text: string, groups: Record<Group, number>, unknown: {text: string, nearest: string[]}[], warnings: string[]}} Rule */
/** @typedef {"violated" | "in doubt" | "unchecked" | "complete" | "lacking" | "not applicable"} Group */
/** @typedef {{kind: string, message: string}} Doubt */
/** @typedef {Verdict & {outcomes: Outcome[], doubts: Doubt[][], lacks: string[][]}} AuditedModel */
/** @typedef {{revision: number, fails: boolean, gaps: string, notes: string[], rules: Rule[], groups: Record<Group, number>, group: Group, count: number, models: AuditedModel[]}} Audit */
/** @typedef {{revision: number, outcome: Outcome, reason?: string, doubts: Doubt[], lacks: string[], labels: string[], claims: Claim[], summary?: string}} Counterexample */
/** @typedef {{same: boolean, undecided?: string, onlyOld: Run | null, onlyNew: Run | null, added: string[], removed: string[], changes: {text: string, labels: string[]}[]}} Difference */
/** @typedef {Record<number, "added" | "removed" | "reordered" | "reworded">} Edits */
/** @typedef {Difference & {reworded: {old: string, new: string}[], apartFromWording?: Difference, oldEdits: Edits, newEdits: Edits}} Comparison */
/** @typedef {{path: string, old?: string, new?: string, status: string, summary: string}} ChangedModel */
/** @typedef {{count: number, statuses: {status: string, models: number}[], models: ChangedModel[]}} Changes */
/** @typedef {"yes" | "no" | ""} Decision */
/** @typedef {{label: string, spelling: string, score: number, why: string, models: number, examples: string[]}} SuggestedLabel */
/** @typedef {{term: string, label: string, suggestions: SuggestedLabel[], accepted: string[], refused: string[]}} ReviewedTerm */

/**
 * @typedef {object} Posts
 * @property {[Question & {offset: number, limit: number}, Answer]} query
 * @property {[Question, {tasks: Task[]}]} check
 * @property {[{query: string, cursor: number}, Completion]} complete
 * @property {[Question & {analyze: true}, {count: number, instructions: Instruction[], bound: string}]} explain
 * @property {[Question & {path: string}, Why]} why
 * @property {[Question & {offset: number, limit: number, group: Group | "first", rule?: string}, Audit]} audit
 * @property {[Question & {path: string, rule: string}, Counterexample]} counterexample
 * @property {[Question, {file?: string, problem?: string, terms: ReviewedTerm[]}]} suggestions
 * @property {[{decisions: {term: string, label: string, decision: Decision}[]}, {saved: number}]} decisions
 * @property {[Partial<Highlight> & {path: string, layout: Layout, labels: string[], edited: Edits, file?: boolean}, {nodes: DrawnNode[], scene: Shape, file: string}]} draw
 */

/**
 * @typedef {{
 *   collection: Collection, labels: {labels: Match[]}, folders: {count: number, folders: Folder[]},
 *   "left-out": {count: number, models: Verdict[]}, models: {count: number, models: Verdict[]}, model: Model, relation: Relation,
 *   difference: Comparison, changes: Changes, nearest: {models: (Verdict & {score: number, shared: number})[]},
 * }} Gets
 */

/** A Refusal is an error that the server reported. */
export class Refusal extends Error {
  /** @param {Failure} body */
  constructor(body) {
    super(body.hint ? `${body.error}; ${body.hint}` : body.error);
    this.position = body.position;
    /** @type {Refusal[]} The further faults of a query. */
    this.more = (body.more ?? []).map((failure) => new Refusal(failure));
  }
}

/** @type {Promise<void> | undefined} */
let signingIn;

/**
 * Asks the user for the token, once for all the requests that wait for it.
 * @returns {Promise<void>}
 */
function signIn() {
  const dialog = find("sign-in", HTMLDialogElement);
  const field = find("token", HTMLInputElement);
  part("sign-in-note").textContent = sessionStorage.getItem("token")
    ? "That token was not accepted."
    : "It is the value of PQLC_TOKEN where the server was started.";
  signingIn ??= new Promise((resolve) => {
    dialog.onclose = () => {
      if (field.validity.valid) sessionStorage.setItem("token", field.value);
      field.value = "";
      signingIn = undefined;
      resolve();
    };
    dialog.showModal();
  });
  return signingIn;
}

/**
 * @param {string} route
 * @param {RequestInit} request
 * @returns {Promise<Response>}
 */
async function send(route, request) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(`api/${route}`, { ...request, headers }).catch(() => {
    throw new Error("the server does not answer; is pqlc serve still running?");
  });
  if (response.status === 401) {
    await signIn();
    return send(route, request);
  }
  if (!response.ok) throw new Refusal(await response.json().catch(() => ({ error: `the server answered with status ${response.status}` })));
  return response;
}

/**
 * @template {keyof Gets} Route
 * @param {Route} route
 * @param {Record<string, string>} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Gets[Route]>}
 */
export async function get(route, parameters = {}, signal) {
  return (await send(`${route}?${new URLSearchParams(parameters)}`, { signal })).json();
}

/**
 * @template {keyof Posts} Route
 * @param {Route} route
 * @param {Posts[Route][0]} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Posts[Route][1]>}
 */
export async function post(route, body, signal) {
  return (await send(route, { method: "POST", body: JSON.stringify(body), signal })).json();
}

/**
 * @param {"export" | "report" | "diff-page"} route
 * @param {Question | {old: string, new: string}} request
 * @returns {Promise<Blob>}
 */
export async function fetchFile(route, request) {
  return (await send(route, { method: "POST", body: JSON.stringify(request) })).blob();
}

/** Latest runs one job at a time, so that a slow answer never replaces a newer one. */
export class Latest {
  #controller = new AbortController();

  /** @returns {void} */
  cancel() {
    this.#controller.abort();
  }

  /**
   * @template T
   * @param {(signal: AbortSignal) => Promise<T>} job
   * @param {(value: T) => void} done
   * @param {(error: unknown) => void} failed
   * @returns {void}
   */
  run(job, done, failed) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    job(signal).then(
      (value) => signal.aborted || done(value),
      (error) => signal.aborted || failed(error),
    );
  }

  /**
   * Runs a job after a pause, unless another comes first.
   * @template T
   * @param {number} pause In milliseconds.
   * @param {(signal: AbortSignal) => Promise<T>} job
   * @param {(value: T) => void} done
   * @param {(error: unknown) => void} failed
   * @returns {void}
   */
  runAfter(pause, job, done, failed) {
    this.run(async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, pause));
      signal.throwIfAborted();
      return job(signal);
    }, done, failed);
  }
}
