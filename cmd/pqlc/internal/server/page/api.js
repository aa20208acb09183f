// Calls the server. The types are those of docs/server.md.

import { find, part } from "./dom.js";

/** @typedef {{similarity: string, threshold: number, unsound: boolean}} Settings */
/** @typedef {Settings & {query: string}} Question */
/** @typedef {{line: number, column: number, start: number, end: number}} Position */
/** @typedef {{title: string, query: string}} Example */
/** @typedef {{name: string, arity: number, meaning: string}} Predicate */
/** @typedef {{revision: number, models: number, verdicts: Record<string, number>, defaults: Settings, examples: Example[], keywords: string[], functions: string[], predicates: Predicate[]}} Collection */
/** @typedef {{revision: number, count: number, offset: number, columns: string[], rows: Record<string, string>[], paths: string[], leftOut: number, vacuous: number, warnings: string[], seconds: number}} Answer */
/** @typedef {{label: string, score: number}} Match */
/** @typedef {{task: string, similar: boolean, count: number, labels: Match[]}} Task */
/** @typedef {{register: string, type: string, text: string, measure: {in: number, out: number, seconds: number, fused: boolean}}} Instruction */
/** @typedef {{text: string, kind: string}} Suggestion */
/** @typedef {{start: number, end: number, suggestions: Suggestion[]}} Completion */
/** @typedef {{path: string, models: number, leaf: boolean}} Folder */
/** @typedef {{path: string, verdict: string, reason?: string, queryable: boolean}} Verdict */
/** @typedef {[number, number]} Point */
/** @typedef {"place" | "transition" | "activity" | "subprocess" | "start" | "event" | "boundary" | "end" | "terminate" | "xor" | "and" | "or" | "event-gateway"} Shape */
/** @typedef {{shape: Shape, name: string, label?: string, tokens?: number, anonymous?: boolean, parent?: number, at: Point, size: Point}} DrawnNode */
/** @typedef {{from: number, to: number, route: Point[], weight?: number, kind?: "inhibitor" | "reset" | "attachment"}} DrawnEdge */
/** @typedef {{notation: "petri" | "bpmn" | "epc", layout: "file" | "layered", hasFileLayout: boolean, nodes: DrawnNode[], edges: DrawnEdge[]}} Drawing */
/** @typedef {Verdict & {revision: number, attributes: {name: string, value: string}[], notes: string[], drawing: Drawing | null}} Model */
/** @typedef {{trace: string[], marked: number[], remark?: string, steps: number[], nodes: number[], edges: number[]}} Run */
/** @typedef {{text: string, holds: boolean, remark?: string, runs: Run[]}} Claim */
/** @typedef {{text: string, depth: number, holds: boolean, sets: {text: string, tasks: string[]}[], claims: Claim[]}} Condition */
/** @typedef {{revision: number, matches: boolean, labels: string[], conditions: Condition[]}} Why */
/** @typedef {{predicate: string, labels: {label: string, spelling: string}[], cells: string[]}} Relation */

/**
 * @typedef {object} Posts
 * @property {[Question & {offset: number, limit: number}, Answer]} query
 * @property {[Question, {tasks: Task[]}]} check
 * @property {[{query: string, cursor: number}, Completion]} complete
 * @property {[Question & {analyze: true}, {count: number, instructions: Instruction[]}]} explain
 * @property {[Question & {path: string}, Why]} why
 */

/**
 * @typedef {{
 *   collection: Collection, labels: {labels: Match[]}, folders: {count: number, folders: Folder[]},
 *   "left-out": {count: number, models: Verdict[]}, model: Model, relation: Relation,
 * }} Gets
 */

/** A Refusal is an error that the server reported. */
export class Refusal extends Error {
  /** @param {{error: string, hint?: string, position?: Position}} body */
  constructor(body) {
    super(body.hint ? `${body.error}; ${body.hint}` : body.error);
    this.position = body.position;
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
 * @param {AbortSignal} signal
 * @returns {Promise<Posts[Route][1]>}
 */
export async function post(route, body, signal) {
  return (await send(route, { method: "POST", body: JSON.stringify(body), signal })).json();
}

/**
 * @param {Question} question
 * @returns {Promise<Blob>}
 */
export async function exportCSV(question) {
  return (await send("export", { method: "POST", body: JSON.stringify(question) })).blob();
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
}
