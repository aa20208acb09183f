// Shows a model as the server draws it, with tasks and a run marked.

import { Latest, post } from "./api.js";
import { download, find, part, problem, svg } from "./dom.js";
import { mount, present, remeasure, reveal } from "./viewport.js";

/** @import { DrawnNode, Highlight, Layout, Run, Shape } from "./api.js" */
/** @import { Box } from "./viewport.js" */

const canvas = find("canvas", SVGSVGElement);
const drawing = new Latest();

/** @type {Diagram | undefined} The one that is on the canvas. */
let mounted;

/** @type {(node: DrawnNode) => Box} */
const boxOf = ({ at: [x, y], size: [width, height] }) => ({ x, y, width, height });

/** @type {(shape: Shape) => SVGElement} */
const build = ({ tag, attributes, text, children = [] }) => svg(tag, attributes, [text, ...children.map(build)]);

/**
 * Empties the canvas, but for a message.
 * @param {string} message
 * @returns {void}
 */
export function clearDiagram(message) {
  drawing.cancel();
  mounted = undefined;
  mount();
  part("stage-note").textContent = message;
}

/** A Diagram is one model in one layout. */
export class Diagram {
  /** @type {string[]} The labels of the tasks that stand out. */
  labels = [];
  #path;
  #layout;
  /** @type {DrawnNode[]} */
  #nodes = [];
  /** @type {Highlight | undefined} */
  #highlight;

  /**
   * @param {string} path
   * @param {Layout} layout
   */
  constructor(path, layout) {
    this.#path = path;
    this.#layout = layout;
  }

  /**
   * Puts the model on the canvas, with the way that a run takes.
   * @param {Run} [run]
   * @param {number} [node] The node to go to.
   * @returns {void}
   */
  show(run, node) {
    this.#highlight = run && { steps: run.steps, nodes: run.nodes, edges: run.edges, tasks: run.tasks, blamed: run.blamed, stuck: run.stuck };
    drawing.run(
      (signal) => post("draw", this.#request(), signal),
      ({ nodes, scene }) => {
        [mounted, this.#nodes] = [this, nodes];
        mount(build(scene));
        for (const sheet of canvas.querySelectorAll(".sheet")) sheet.classList.toggle("closed", !sheet.querySelector(".passed, .task, .blamed"));
        for (const key of ["task", "passed", "blamed", "stuck"]) part("legend").classList.toggle(`has-${key}`, Boolean(canvas.querySelector(`.${key}`)));
        part("drawn-path").textContent = this.#path === part("model-path").textContent ? "" : this.#path;
        remeasure();
        this.#frame([".blamed", ".task", ".start, .place:has(.solid)"].map((selector) => this.#select(selector)).find((found) => found.length > 0) ?? []);
        if (node !== undefined) this.#goTo(node);
      },
      (error) => clearDiagram(problem(error).textContent ?? ""),
    );
  }

  /** @returns {Partial<Highlight> & {path: string, layout: Layout, labels: string[]}} */
  #request() {
    return { path: this.#path, layout: this.#layout, labels: this.labels, ...this.#highlight };
  }

  /**
   * @param {string} selector
   * @returns {number[]}
   */
  #select(selector) {
    return Array.from(canvas.querySelectorAll(`[data-node]:is(${selector})`), (element) => Number(element.getAttribute("data-node")));
  }

  /**
   * @param {number[]} nodes
   * @returns {void}
   */
  #frame(nodes) {
    present(nodes.map((i) => boxOf(this.#nodes[i])).sort((a, b) => a.x + a.y - b.x - b.y));
  }

  /**
   * @param {(node: number) => boolean} wanted
   * @returns {number[]} The nodes that are pointed at.
   */
  #point(wanted) {
    for (const element of canvas.querySelectorAll("[data-node]")) {
      if (element.classList.toggle("pointed", wanted(Number(element.getAttribute("data-node"))))) element.closest(".sheet")?.classList.remove("closed");
    }
    remeasure();
    return this.#select(".pointed");
  }

  /**
   * Points at the tasks with some labels, and on request brings them into sight.
   * @param {string[]} labels
   * @param {boolean} [go]
   * @returns {void}
   */
  pointAt(labels, go) {
    if (mounted !== this) return;
    const pointed = this.#point((node) => labels.includes(this.#nodes[node].label ?? ""));
    if (go) this.#frame(pointed);
  }

  /**
   * @param {number} node
   * @returns {void}
   */
  #goTo(node) {
    if (this.#point((other) => other === node).length > 0) reveal(boxOf(this.#nodes[node]));
  }

  /** @returns {Promise<void>} */
  download() {
    const content = post("draw", { ...this.#request(), file: true }).then(({ file }) => new Blob([file], { type: "image/svg+xml" }));
    return download(`${this.#path.slice(this.#path.lastIndexOf("/") + 1)}.svg`, content, part("why"));
  }
}

/**
 * Opens or closes the inside of a collapsed subprocess or a followed call.
 * @param {Element | null} target
 * @returns {void}
 */
function toggleSheet(target) {
  const sheet = canvas.querySelector(`[data-sheet="${Number(target?.closest(".collapsed")?.getAttribute("data-node") ?? NaN)}"]`);
  if (!(sheet instanceof SVGGElement)) return;
  const closed = sheet.classList.toggle("closed");
  remeasure();
  if (!closed) present([sheet.getBBox()]);
}

// The canvas captures the pointer for dragging, so a click's own target is always the canvas.
let pressedAt = { x: 0, y: 0 };
canvas.addEventListener("pointerdown", ({ x, y }) => (pressedAt = { x, y }));
canvas.addEventListener("click", ({ x, y }) => Math.hypot(x - pressedAt.x, y - pressedAt.y) < 4 && toggleSheet(document.elementFromPoint(x, y)));
part("download-svg").addEventListener("click", () => mounted?.download());
