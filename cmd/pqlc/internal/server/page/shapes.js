// The symbols of BPMN, EPCs and Petri nets. Each is drawn around the origin.

import { svg } from "./dom.js";
import { clip, fitText } from "./text.js";

/** @import { Drawing, DrawnEdge, DrawnNode, Point } from "./api.js" */
/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} Setting What a node's symbol depends on beside the node.
 * @property {boolean} open A subprocess has its content inside it.
 * @property {Set<string>} taken The sides at which edges meet the node.
 * @property {Drawing["layout"]} layout
 */

/** @type {(w: number, h: number, radius: number) => SVGElement} */
const box = (w, h, radius) => svg("rect", { class: "body", x: -w / 2, y: -h / 2, width: w, height: h, rx: radius });

/** @type {(w: number, h: number, kind?: string) => SVGElement} */
const oval = (w, h, kind = "body") => svg("ellipse", { class: kind, rx: Math.max(w / 2, 1), ry: Math.max(h / 2, 1) });

/** @type {(path: string, size: number, kind?: string) => SVGElement} The path is drawn for a node of size 40. */
const glyph = (path, size, kind = "glyph") => svg("path", { class: kind, d: path, transform: `scale(${size / 40})` });

/** @type {(name: string, w: number, h: number) => SVGElement} */
const inside = (name, w, h) => fitText(name, { x: 0, y: 0, width: w, height: h, hang: 0.5 });

/**
 * Returns a name below its node, or wherever no edge runs through it.
 * @param {DrawnNode} node
 * @param {Setting} setting
 * @returns {Child}
 */
function caption({ name, size: [w, h], shape }, { taken }) {
  const above = shape !== "boundary" && taken.has("bottom") && !taken.has("top");
  const aside = taken.has("bottom") && !above;
  const up = above || (aside && shape !== "boundary");
  const text = fitText(name, { x: aside ? -Math.max(6, shape === "transition" ? w / 3 : 0) : 0, y: up ? -h / 2 - 3 : h / 2 + 3, width: Math.max(w, 90), height: 60, hang: up ? 0 : 1 });
  text.classList.add("caption");
  text.classList.toggle("aside", aside);
  return name.trim() !== "" && text;
}

/**
 * @param {DrawnNode} node
 * @param {Setting} setting
 * @returns {Child[]}
 */
function petri(node, setting) {
  const { shape, name, label, tokens = 0, size: [w, h] } = node;
  if (shape === "place") {
    const marking = tokens === 1 ? oval(w / 3, h / 3, "solid") : tokens > 1 && inside(String(tokens), w, h);
    return [oval(w, h), marking, !node.anonymous && caption(node, setting)];
  }
  if (!label) return [box(w, h, 1)];
  return [box(w, h, 3), setting.layout === "layered" || w > 80 ? inside(name, w - 6, h - 4) : caption(node, setting)];
}

/**
 * @param {DrawnNode} node
 * @returns {Child[]}
 */
function epc({ shape, name, size: [w, h] }) {
  const connector = { and: "M-8 6 0-9 8 6", or: "M-8-6 0 9 8-6", xor: "M-7-7 7 7M7-7-7 7" };
  if (shape === "and" || shape === "or" || shape === "xor") return [oval(w, h), glyph(connector[shape], Math.min(w, h))];
  if (shape === "activity" || shape === "subprocess") return [box(w, h, 9), inside(name, w - 10, h - 4)];
  const [x, y, flat] = [w / 2, h / 2, 0.4 * w];
  const hexagon = svg("polygon", { class: "body", points: `${-x},0 ${-flat},${-y} ${flat},${-y} ${x},0 ${flat},${y} ${-flat},${y}` });
  return [hexagon, inside(name, 0.8 * w, h - 4)];
}

/**
 * @param {DrawnNode} node
 * @param {Setting} setting
 * @returns {Child[]}
 */
function bpmn(node, setting) {
  const { shape, name, size: [w, h] } = node;
  const side = Math.min(w, h);
  const diamond = svg("polygon", { class: "body", points: `${-w / 2},0 0,${-h / 2} ${w / 2},0 0,${h / 2}` });
  const label = caption(node, setting);
  switch (shape) {
    case "subprocess":
      if (setting.open) return [box(w, h, 9), svg("text", { class: "heading", x: 10 - w / 2, y: 14 - h / 2 }, [clip(name, w - 20)])];
      return [box(w, h, 9), inside(name, w - 10, h - 24), svg("path", { class: "line", d: `M-6 ${h / 2}v-12h12v12m-6-9v6m-3-3h6` })];
    case "start":
    case "end":
      return [oval(w, h), label];
    case "terminate":
      return [oval(w, h), oval(0.6 * w, 0.6 * h, "solid"), label];
    case "event":
    case "boundary":
      return [oval(w, h), oval(w - 7, h - 7, "line"), label];
    case "xor":
      return [diamond, glyph("M-5.5-5.5 5.5 5.5M5.5-5.5-5.5 5.5", side), label];
    case "and":
      return [diamond, glyph("M-8 0H8M0-8V8", side), label];
    case "or":
      return [diamond, oval(0.42 * side, 0.42 * side, "glyph"), label];
    case "event-gateway":
      return [diamond, oval(0.56 * side, 0.56 * side, "line"), oval(0.44 * side, 0.44 * side, "line"), glyph("M0-6 5.7-1.9 3.5 4.9H-3.5L-5.7-1.9Z", side, "line"), label];
    default:
      return [box(w, h, 9), inside(name, w - 10, h - 4)];
  }
}

/**
 * @param {Drawing["notation"]} notation
 * @param {DrawnNode} node
 * @param {Setting} setting
 * @returns {SVGGElement}
 */
export function drawNode(notation, node, setting) {
  const [x, y] = centreOf(node);
  const classes = ["node", node.shape, setting.open && "open", node.shape === "transition" && !node.label && "silent"];
  return svg("g", { class: classes.filter(Boolean).join(" "), transform: `translate(${x} ${y})` }, [
    node.name !== "" && svg("title", {}, [node.name]),
    ...{ petri, epc, bpmn }[notation](node, setting),
  ]);
}

/**
 * @param {DrawnNode} node
 * @returns {Point}
 */
export function centreOf({ at, size }) {
  return [at[0] + size[0] / 2, at[1] + size[1] / 2];
}

/**
 * Returns the point at a distance from one point towards another, but at most half way.
 * @param {Point} from
 * @param {Point} to
 * @param {number} distance
 * @returns {Point}
 */
function towards(from, to, distance) {
  const share = Math.min(distance / Math.hypot(to[0] - from[0], to[1] - from[1]), 0.5);
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/**
 * @param {Point[]} route
 * @returns {string}
 */
function roundedPath(route) {
  const radius = 7;
  return route.map((point, i) => {
    if (i === 0 || i === route.length - 1) return `${i === 0 ? "M" : "L"}${point}`;
    return `L${towards(point, route[i - 1], radius)}Q${point} ${towards(point, route[i + 1], radius)}`;
  }).join("");
}

/**
 * Returns a line that leaves and reaches each point level, with room for an arrowhead.
 * @param {Point[]} route
 * @returns {string}
 */
function flowingPath(route) {
  return route.map(([x, y], i) => {
    if (i === 0) return `M${x},${y}`;
    const [x0, y0] = route[i - 1];
    const end = i === route.length - 1 ? x - Math.sign(x - x0) * Math.min(8, Math.abs(x - x0) / 2) : x;
    return `C${(x0 + end) / 2},${y0} ${(x0 + end) / 2},${y} ${end},${y}H${x}`;
  }).join("");
}

/**
 * @param {DrawnEdge} edge
 * @param {boolean} flowing
 * @returns {SVGGElement}
 */
export function drawEdge({ route, weight, kind }, flowing) {
  const [before, [x, y]] = route.slice(-2);
  const angle = (Math.atan2(flowing ? 0 : y - before[1], x - before[0]) * 180) / Math.PI;
  const arrow = "M0 0-8-3.5V3.5Z";
  const head = kind === "inhibitor" ? "M0 0A4 4 0 0 0-8 0A4 4 0 0 0 0 0Z" : kind === "reset" ? `${arrow}M-7 0-15-3.5V3.5Z` : arrow;
  const [weightX, weightY] = towards([x, y], before, 20);
  return svg("g", { class: `edge ${kind ?? ""}` }, [
    svg("path", { class: "wire", d: flowing ? flowingPath(route) : roundedPath(route) }),
    svg("path", { class: "head", d: head, transform: `translate(${x} ${y}) rotate(${angle})` }),
    weight !== undefined && svg("text", { class: "caption", x: weightX, y: weightY - 9 }, [String(weight)]),
  ]);
}
