// The stage has a pane for the model, and a second one for the version that it is compared with.

import { Latest } from "./api.js";
import { find, part } from "./dom.js";
import { Viewport, legible, scaleToFit } from "./viewport.js";

/** @typedef {{viewport: Viewport, drawing: Latest}} Pane */

/** @type {Pane} */
export const mainPane = { viewport: new Viewport(find("canvas", SVGSVGElement), find("overview", SVGSVGElement)), drawing: new Latest() };
/** @type {Pane} */
export const otherPane = { viewport: new Viewport(find("other-canvas", SVGSVGElement)), drawing: new Latest() };

const viewports = [mainPane.viewport, otherPane.viewport];
const panes = part("panes");

/**
 * Empties the stage, but for a message.
 * @param {string} message
 * @returns {void}
 */
export function clearStage(message) {
  split();
  mainPane.drawing.cancel();
  mainPane.viewport.mount();
  part("stage").classList.remove("drawn");
  part("stage-note").textContent = message;
}

/**
 * Shows both panes under the paths of two versions, or without paths only the first pane.
 * @param {string} [oldPath]
 * @param {string} [newPath]
 * @returns {void}
 */
export function split(oldPath = "", newPath = "") {
  otherPane.drawing.cancel();
  otherPane.viewport.mount();
  part("stage").classList.toggle("split", Boolean(newPath));
  part("old-path").textContent = oldPath;
  part("new-path").textContent = newPath;
}

/** @returns {boolean} */
export function isSplit() {
  return part("stage").classList.contains("split");
}

/**
 * Puts two panes side by side, unless their drawings are too wide to be read so.
 * @returns {void}
 */
function arrange() {
  /** @type {(width: number, height: number) => number} */
  const scale = (width, height) => Math.min(...viewports.map(({ bounds }) => (bounds ? scaleToFit(bounds, width, height) : 1)));
  const sideBySide = scale(panes.clientWidth / 2, panes.clientHeight);
  panes.classList.toggle("stacked", sideBySide < legible && sideBySide < scale(panes.clientWidth, panes.clientHeight / 2));
}

/**
 * Brings the legend and the panes in line with a drawing that has just been mounted.
 * @returns {void}
 */
export function noteDrawn() {
  for (const key of part("legend").children) {
    const mark = key.getAttribute("data-mark");
    // A task that is at fault has that colour alone.
    key.toggleAttribute("hidden", !panes.querySelector(mark === "task" ? ".task:not(.blamed)" : `.${mark}`));
  }
  arrange();
}

/**
 * Opens or closes the inside of a collapsed subprocess or a followed call.
 * @param {Viewport} viewport
 * @param {Element | null} target
 * @returns {void}
 */
function toggleSheet(viewport, target) {
  const sheet = viewport.canvas.querySelector(`[data-sheet="${Number(target?.closest(".collapsed")?.getAttribute("data-node") ?? NaN)}"]`);
  if (!(sheet instanceof SVGGElement)) return;
  const closed = sheet.classList.toggle("closed");
  viewport.remeasure();
  if (!closed) viewport.present([sheet.getBBox()]);
}

for (const viewport of viewports) {
  // The canvas captures the pointer for dragging, so a click's own target is always the canvas.
  let pressedAt = { x: 0, y: 0 };
  viewport.canvas.addEventListener("pointerdown", ({ x, y }) => (pressedAt = { x, y }));
  viewport.canvas.addEventListener("click", ({ x, y }) => Math.hypot(x - pressedAt.x, y - pressedAt.y) < 4 && toggleSheet(viewport, document.elementFromPoint(x, y)));
  part("zoom-in").addEventListener("click", () => viewport.zoom(1.3));
  part("zoom-out").addEventListener("click", () => viewport.zoom(1 / 1.3));
  part("zoom-fit").addEventListener("click", () => viewport.fit());
}
new ResizeObserver(arrange).observe(panes);
