// Shows a model as the server draws it, with tasks and a run marked.

import { post } from "./api.js";
import { download, part, problem, svg } from "./dom.js";
import { clearStage, mainPane, noteDrawn } from "./stage.js";

/** @import { DrawnNode, Edits, Highlight, Layout, Run, Shape } from "./api.js" */
/** @import { Pane } from "./stage.js" */
/** @import { Box } from "./viewport.js" */

/** @type {Map<Pane, Diagram>} The diagram that each pane has shown last. */
const mounted = new Map();

/** @type {(node: DrawnNode) => Box} */
const boxOf = ({ at: [x, y], size: [width, height] }) => ({ x, y, width, height });

/** @type {(shape: Shape) => SVGElement} */
const build = ({ tag, attributes, text, children = [] }) => svg(tag, attributes, [text, ...children.map(build)]);

/** A Diagram is one model in one layout. */
export class Diagram {
  /** @type {string[]} The labels of the tasks that stand out. */
  labels = [];
  /** @type {Edits} */
  edited = {};
  /** Whether a drawing that is too large to read opens at the tasks that stand out, and not as a whole. */
  opensAtTasks = false;
  #path;
  #layout;
  #pane;
  /** @type {DrawnNode[]} */
  #nodes = [];
  /** @type {Highlight | undefined} */
  #highlight;

  /**
   * @param {string} path
   * @param {Layout} layout
   * @param {Pane} [pane]
   */
  constructor(path, layout, pane = mainPane) {
    this.#path = path;
    this.#layout = layout;
    this.#pane = pane;
  }

  /**
   * Puts the model in its pane, with the way that a run takes.
   * @param {Run} [run]
   * @param {number} [node] The node to go to.
   * @returns {void}
   */
  show(run, node) {
    const { viewport, drawing } = this.#pane;
    this.#highlight = run && { steps: run.steps, nodes: run.nodes, edges: run.edges, tasks: run.tasks, blamed: run.blamed, stuck: run.stuck };
    drawing.run(
      (signal) => post("draw", this.#request(), signal),
      ({ nodes, scene }) => {
        mounted.set(this.#pane, this);
        this.#nodes = nodes;
        part("stage").classList.add("drawn");
        viewport.mount(build(scene));
        for (const sheet of viewport.canvas.querySelectorAll(".sheet")) sheet.classList.toggle("closed", !sheet.querySelector(".passed, .task, .blamed, .edited"));
        viewport.remeasure();
        noteDrawn();
        viewport.present(this.opensAtTasks ? this.#boxes(".task") : []);
        if (node !== undefined) this.#point((other) => other === node).forEach((box) => viewport.reveal(box));
      },
      (error) => {
        const message = problem(error).textContent ?? "";
        if (this.#pane === mainPane) clearStage(message);
        else part("new-path").textContent = `${this.#path}: ${message}`;
      },
    );
  }

  /** @returns {Partial<Highlight> & {path: string, layout: Layout, labels: string[], edited: Edits}} */
  #request() {
    return { path: this.#path, layout: this.#layout, labels: this.labels, edited: this.edited, ...this.#highlight };
  }

  /**
   * @param {string} selector
   * @returns {Box[]} Those of the nodes that the selector finds.
   */
  #boxes(selector) {
    return Array.from(this.#pane.viewport.canvas.querySelectorAll(`[data-node]${selector}`), (element) => boxOf(this.#nodes[Number(element.getAttribute("data-node"))]));
  }

  /**
   * @param {(node: number) => boolean} wanted
   * @returns {Box[]} Those of the nodes that are now pointed at.
   */
  #point(wanted) {
    const { viewport } = this.#pane;
    for (const element of viewport.canvas.querySelectorAll("[data-node]")) {
      if (element.classList.toggle("pointed", wanted(Number(element.getAttribute("data-node"))))) element.closest(".sheet")?.classList.remove("closed");
    }
    viewport.remeasure();
    return this.#boxes(".pointed");
  }

  /**
   * Points at the tasks with some labels, and on request brings them into sight.
   * @param {string[]} labels
   * @param {boolean} [go]
   * @returns {void}
   */
  pointAt(labels, go) {
    if (mounted.get(this.#pane) !== this) return;
    const pointed = this.#point((node) => labels.includes(this.#nodes[node].label ?? ""));
    if (go) this.#pane.viewport.present(pointed);
  }

  /** @returns {Promise<void>} */
  download() {
    const content = post("draw", { ...this.#request(), file: true }).then(({ file }) => new Blob([file], { type: "image/svg+xml" }));
    return download(`${this.#path.slice(this.#path.lastIndexOf("/") + 1)}.svg`, content, part("why"));
  }
}

part("download-svg").addEventListener("click", () => mounted.get(mainPane)?.download());
