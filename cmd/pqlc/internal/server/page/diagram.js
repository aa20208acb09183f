// Draws a model, and marks tasks and runs in it.

import { fill, part, svg } from "./dom.js";
import { centreOf, drawEdge, drawNode } from "./shapes.js";
import { clip } from "./text.js";
import { around, mount, present, refreshOverview, reveal } from "./viewport.js";

/** @import { Drawing, DrawnNode, Run } from "./api.js" */
/** @import { Box } from "./viewport.js" */

/** @type {(node: DrawnNode) => Box} */
const boxOf = ({ at: [x, y], size: [width, height] }) => ({ x, y, width, height });

/**
 * Returns, for each node, the sides at which edges meet it.
 * @param {Drawing} drawing
 * @returns {Set<string>[]}
 */
function takenSides({ nodes, edges }) {
  const taken = nodes.map(() => new Set());
  for (const { from, to, route } of edges) {
    for (const { node, point } of [{ node: from, point: route[0] }, { node: to, point: route[route.length - 1] }]) {
      const [x, y] = centreOf(nodes[node]);
      if (Math.abs(point[1] - y) > 1.5 * Math.abs(point[0] - x)) taken[node].add(point[1] > y ? "bottom" : "top");
    }
  }
  return taken;
}

/**
 * Returns the box around the content of each subprocess that has any.
 * @param {DrawnNode[]} nodes
 * @returns {Map<number, Box>}
 */
function contents(nodes) {
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  for (const node of nodes) {
    if (node.parent !== undefined) boxes.set(node.parent, around([boxes.get(node.parent) ?? boxOf(node), boxOf(node)]));
  }
  return boxes;
}

/** @type {(outer: Box, inner: Box) => boolean} */
const holdsMiddleOf = (outer, inner) =>
  Math.abs(2 * (inner.x - outer.x) + inner.width - outer.width) < outer.width &&
  Math.abs(2 * (inner.y - outer.y) + inner.height - outer.height) < outer.height;

/**
 * Frames the content of a collapsed subprocess, which its file draws apart.
 * @param {string} name
 * @param {Box} box
 * @returns {SVGGElement}
 */
function annex(name, { x, y, width, height }) {
  return svg("g", { class: "annex" }, [
    svg("rect", { x: x - 40, y: y - 32, width: width + 80, height: height + 72, rx: 9 }),
    svg("text", { class: "heading", x: x - 30, y: y - 18 }, [clip(`Inside ${name || "the subprocess"}`, width + 60)]),
  ]);
}

/** A Diagram is the drawing that is on the canvas. */
export class Diagram {
  #drawing;
  #nodes;
  #edges;
  #badges = svg("g", { class: "badges" });
  #scene;
  /** @type {string[]} */
  #tasks = [];

  /** @param {Drawing} drawing */
  constructor(drawing) {
    const { notation, layout, nodes, edges } = drawing;
    const taken = takenSides(drawing);
    const content = contents(nodes);
    const open = nodes.map((node, i) => holdsMiddleOf(boxOf(node), content.get(i) ?? { ...boxOf(node), x: Infinity }));
    this.#drawing = drawing;
    this.#nodes = nodes.map((node, i) => drawNode(notation, node, { open: open[i], taken: taken[i], layout }));
    this.#edges = edges.map((edge) => drawEdge(edge, notation === "petri" && layout === "layered"));
    // Containers lie behind all else, the larger first, and boundary events on top of their activities.
    /** @type {(i: number) => number} */
    const area = (i) => nodes[i].size[0] * nodes[i].size[1];
    const bySize = Array.from(nodes.keys()).sort((a, b) => area(b) - area(a));
    this.#scene = svg("g", { class: `scene ${notation}` }, [
      ...Array.from(content, ([i, box]) => !open[i] && annex(nodes[i].name, box)),
      ...bySize.map((i) => open[i] && this.#nodes[i]),
      svg("g", { class: "edges" }, this.#edges),
      ...bySize.map((i) => !open[i] && this.#nodes[i]),
      this.#badges,
    ]);
    mount(this.#scene);
  }

  /**
   * Marks the query's tasks.
   * @param {string[]} labels
   * @returns {void}
   */
  showTasks(labels) {
    this.#tasks = labels;
    this.showRun();
  }

  /**
   * Points at the tasks of a cell of the heat map, and on request brings them into sight.
   * @param {string[]} labels
   * @param {boolean} [go]
   * @returns {void}
   */
  pointAt(labels, go) {
    const pointed = this.#mark("pointed", labels);
    if (go) this.#frame(pointed);
  }

  /**
   * Brings nodes into sight, or with none, the start of the model.
   * @param {DrawnNode[]} wanted
   * @returns {void}
   */
  #frame(wanted) {
    const { nodes, edges, notation } = this.#drawing;
    const entered = new Set(edges.map(({ to }) => to));
    const axis = notation === "epc" ? 1 : 0;
    const shown = wanted.length > 0 ? wanted : nodes.filter((_, i) => !entered.has(i));
    present(shown.sort((a, b) => a.at[axis] - b.at[axis]).map(boxOf));
  }

  /**
   * @param {string} mark
   * @param {string[]} labels
   * @returns {DrawnNode[]} The marked nodes.
   */
  #mark(mark, labels) {
    const wanted = new Set(labels);
    return this.#drawing.nodes.filter(({ label }, i) => this.#nodes[i].classList.toggle(mark, label !== undefined && wanted.has(label)));
  }

  /**
   * Shows the way that a run takes and numbers its steps, or with no run, stops doing so.
   * @param {Run} [run]
   * @returns {void}
   */
  showRun(run) {
    const [nodes, edges] = [new Set(run?.nodes), new Set(run?.edges)];
    this.#scene.classList.toggle("running", Boolean(run));
    this.#nodes.forEach((node, i) => node.classList.toggle("passed", nodes.has(i)));
    this.#edges.forEach((edge, i) => edge.classList.toggle("passed", edges.has(i)) && edge.parentNode?.append(edge));
    /** @type {Map<number, number[]>} */
    const visits = new Map();
    run?.steps.forEach((node, step) => visits.set(node, [...(visits.get(node) ?? []), step + 1]));
    fill(this.#badges, Array.from(visits, ([node, steps]) => node >= 0 && badge(this.#drawing.nodes[node], steps)));
    // A claim about a computed set has tasks that the query does not name.
    const claimed = run?.marked.flatMap((step) => this.#drawing.nodes[run.steps[step]]?.label ?? []) ?? [];
    const tasks = this.#mark("task", [...this.#tasks, ...claimed]);
    this.#frame(claimed.length > 0 ? tasks.filter(({ label = "" }) => claimed.includes(label)) : tasks);
    part("legend").classList.toggle("has-tasks", tasks.length > 0);
    part("legend").classList.toggle("has-run", Boolean(run));
    refreshOverview();
  }

  /**
   * @param {number} node
   * @returns {void}
   */
  goTo(node) {
    this.#nodes.forEach((element, i) => element.classList.toggle("pointed", i === node));
    if (node >= 0) reveal(boxOf(this.#drawing.nodes[node]));
  }
}

/**
 * @param {DrawnNode} node
 * @param {number[]} steps
 * @returns {SVGGElement}
 */
function badge({ at: [x, y] }, steps) {
  const text = steps.length > 3 ? `${steps.slice(0, 2).join(", ")}, …` : steps.join(", ");
  const width = Math.max(18, 6 * text.length + 8);
  return svg("g", { transform: `translate(${x + 2} ${y - 1})` }, [svg("rect", { x: -9, y: -9, width, height: 18, rx: 9 }), svg("text", { x: width / 2 - 9 }, [text])]);
}
