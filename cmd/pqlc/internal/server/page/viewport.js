// Pans and zooms the drawing, and shows an overview while part of it is out of sight.

import { fill, find, part, svg } from "./dom.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

const canvas = find("canvas", SVGSVGElement);
const overview = find("overview", SVGSVGElement);
const frame = svg("rect", { class: "window" });

const margin = 28;
/** Below this scale, names cannot be read. */
const legible = 0.5;

/** The point of the drawing in the middle of the canvas, and the scale. */
const view = { x: 0, y: 0, scale: 1 };
/** @type {Box | undefined} */
let bounds;
/** @type {(() => void) | undefined} Frames the drawing again when the canvas changes size, until the user moves it. */
let reframe;

/** @returns {void} */
function apply() {
  if (!bounds) return;
  const [width, height] = [canvas.clientWidth / view.scale, canvas.clientHeight / view.scale];
  const [x, y] = [view.x - width / 2, view.y - height / 2];
  canvas.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  for (const [name, value] of Object.entries({ x, y, width, height })) frame.setAttribute(name, String(value));
  const whole = x <= bounds.x && y <= bounds.y && x + width >= bounds.x + bounds.width && y + height >= bounds.y + bounds.height;
  overview.classList.toggle("shown", !whole);
}

/**
 * @param {Box} box
 * @returns {number}
 */
function scaleToFit({ width, height }) {
  const [across, down] = [Math.max(canvas.clientWidth - 2 * margin, 1), Math.max(canvas.clientHeight - 2 * margin, 1)];
  return Math.min(across / width, down / height, 1.25);
}

/**
 * Centres a box, as far as that leaves no needless blank beside the drawing.
 * @param {Box} box
 * @param {number} scale
 * @returns {void}
 */
function centre(box, scale) {
  if (!bounds) return;
  /** @type {(wanted: number, start: number, length: number, pixels: number) => number} */
  const clamp = (wanted, start, length, pixels) => {
    const half = Math.min((pixels / 2 - margin) / scale, length / 2);
    return Math.min(Math.max(wanted, start + half), start + length - half);
  };
  view.x = clamp(box.x + box.width / 2, bounds.x, bounds.width, canvas.clientWidth);
  view.y = clamp(box.y + box.height / 2, bounds.y, bounds.height, canvas.clientHeight);
  view.scale = scale;
  apply();
}

/** @returns {void} */
function fit() {
  reframe = fit;
  if (bounds) centre(bounds, scaleToFit(bounds));
}

/**
 * @param {Box[]} boxes
 * @returns {Box}
 */
function around(boxes) {
  return boxes.reduce((a, b) => {
    const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
    return { x, y, width: Math.max(a.x + a.width, b.x + b.width) - x, height: Math.max(a.y + a.height, b.y + b.height) - y };
  });
}

/**
 * Shows the whole drawing if it can be read so; else all the boxes of interest, or else the first.
 * @param {Box[]} boxes
 * @returns {void}
 */
export function present(boxes) {
  if (!bounds || boxes.length === 0 || scaleToFit(bounds) >= legible) fit();
  else if (scaleToFit(around(boxes)) >= legible) centre(around(boxes), Math.min(scaleToFit(around(boxes)), 0.8));
  else centre(boxes[0], 0.8);
  reframe = () => present(boxes);
}

/**
 * Brings a box into sight, at a size that can be read.
 * @param {Box} box
 * @returns {void}
 */
export function reveal(box) {
  reframe = undefined;
  centre(box, view.scale < legible ? 0.8 : view.scale);
}

/**
 * Puts a drawing on the canvas, or with none, clears it.
 * @param {SVGElement} [scene]
 * @returns {void}
 */
export function mount(scene) {
  fill(canvas, [scene]);
  part("stage").classList.toggle("drawn", Boolean(scene));
  bounds = undefined;
  overview.classList.remove("shown");
}

/**
 * Takes in the size and the marks that the drawing now has.
 * @returns {void}
 */
export function remeasure() {
  const scene = canvas.firstChild;
  if (!(scene instanceof SVGGElement)) return;
  bounds = scene.getBBox();
  const shrink = Math.min((bounds.width > 3 * bounds.height ? 300 : 170) / bounds.width, 120 / bounds.height);
  overview.setAttribute("viewBox", `${bounds.x} ${bounds.y} ${bounds.width} ${bounds.height}`);
  overview.style.width = `${Math.max(bounds.width * shrink, 30)}px`;
  overview.style.height = `${Math.max(bounds.height * shrink, 30)}px`;
  fill(overview, [scene.cloneNode(true), frame]);
}

/**
 * @param {number} dx In pixels.
 * @param {number} dy
 * @returns {void}
 */
function pan(dx, dy) {
  reframe = undefined;
  view.x += dx / view.scale;
  view.y += dy / view.scale;
  apply();
}

/**
 * Zooms about a point, given in pixels from the middle of the canvas.
 * @param {number} factor
 * @param {number} [x]
 * @param {number} [y]
 * @returns {void}
 */
function zoom(factor, x = 0, y = 0) {
  if (!bounds) return;
  const scale = Math.min(Math.max(view.scale * factor, scaleToFit(bounds) / 2), 4);
  const growth = scale / view.scale - 1;
  view.scale = scale;
  pan(x * growth, y * growth);
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => pan(-80, 0), ArrowRight: () => pan(80, 0), ArrowUp: () => pan(0, -80), ArrowDown: () => pan(0, 80),
  "+": () => zoom(1.3), "=": () => zoom(1.3), "-": () => zoom(1 / 1.3), 0: fit,
};

canvas.addEventListener("keydown", (event) => {
  if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { left, top, width, height } = canvas.getBoundingClientRect();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  zoom(Math.exp(-pixels / 500), event.clientX - left - width / 2, event.clientY - top - height / 2);
}, { passive: false });
canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
canvas.addEventListener("pointermove", (event) => canvas.hasPointerCapture(event.pointerId) && pan(-event.movementX, -event.movementY));

/**
 * @param {PointerEvent} event
 * @returns {void}
 */
function followOverview(event) {
  if (event.type === "pointerdown") overview.setPointerCapture(event.pointerId);
  if (!overview.hasPointerCapture(event.pointerId)) return;
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(overview.getScreenCTM()?.inverse());
  reframe = undefined;
  centre({ x, y, width: 0, height: 0 }, view.scale);
}

overview.addEventListener("pointerdown", followOverview);
overview.addEventListener("pointermove", followOverview);
part("zoom-in").addEventListener("click", keys["+"]);
part("zoom-out").addEventListener("click", keys["-"]);
part("zoom-fit").addEventListener("click", fit);
new ResizeObserver(() => (reframe ?? apply)()).observe(part("stage"));
