// Pans and zooms a drawing, and shows in an overview which part of it is in sight.

import { fill, svg } from "./dom.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

const margin = 16;
/** Below this scale, names cannot be read. */
export const legible = 0.45;
/** The scale at which a part of a large drawing is shown. */
const comfortable = 0.8;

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
 * Returns the scale at which a box fills an area of the screen.
 * @param {Box} box
 * @param {number} width In pixels.
 * @param {number} height
 * @returns {number}
 */
export function scaleToFit(box, width, height) {
  return Math.min(Math.max(width - 2 * margin, 1) / box.width, Math.max(height - 2 * margin, 1) / box.height, 1.25);
}

/** A Viewport is a canvas, and the part of its drawing that is in sight. */
export class Viewport {
  canvas;
  /** @type {Box | undefined} The box around the drawing. */
  bounds;
  #overview;
  #window = svg("rect", { class: "window" });
  /** The point of the drawing in the middle of the canvas, and the scale. */
  #view = { x: 0, y: 0, scale: 1 };
  /** @type {(() => void) | undefined} Frames the drawing again when the canvas changes size, until the user moves it. */
  #reframe;
  /** @type {Map<number, {x: number, y: number}>} Where each finger, or the pressed mouse, was last. */
  #pointers = new Map();

  /**
   * @param {SVGSVGElement} canvas
   * @param {SVGSVGElement} [overview]
   */
  constructor(canvas, overview) {
    this.canvas = canvas;
    this.#overview = overview;
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp((-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30)) / 500), event);
    }, { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoom(2, event));
    canvas.addEventListener("pointerdown", ({ pointerId, x, y }) => {
      canvas.setPointerCapture(pointerId);
      this.#pointers.set(pointerId, { x, y });
    });
    canvas.addEventListener("pointermove", (event) => this.#onDrag(event));
    canvas.addEventListener("lostpointercapture", ({ pointerId }) => this.#pointers.delete(pointerId));
    overview?.addEventListener("pointerdown", (event) => this.#followOverview(overview, event));
    overview?.addEventListener("pointermove", (event) => this.#followOverview(overview, event));
    new ResizeObserver(() => (this.#reframe ? this.#reframe() : this.#apply())).observe(canvas.parentElement ?? canvas);
  }

  /**
   * Puts a drawing on the canvas, or with none, clears it.
   * @param {SVGElement} [scene]
   * @returns {void}
   */
  mount(scene) {
    fill(this.canvas, [scene]);
    this.bounds = undefined;
    this.#overview?.classList.remove("shown");
  }

  /**
   * Takes in the size and the marks that the drawing now has.
   * @returns {void}
   */
  remeasure() {
    const scene = this.canvas.firstChild;
    if (!(scene instanceof SVGGElement)) return;
    const { x, y, width, height } = (this.bounds = scene.getBBox());
    if (!this.#overview) return;
    this.#overview.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    this.#overview.style.aspectRatio = String(width / height);
    fill(this.#overview, [scene.cloneNode(true), this.#window]);
  }

  /**
   * Shows the whole drawing.
   * @returns {void}
   */
  fit() {
    this.#reframe = () => this.fit();
    if (this.bounds) this.#centre(this.bounds, this.#scaleFor(this.bounds));
  }

  /**
   * Shows all of some boxes. It shows the whole drawing if that can be read.
   * @param {Box[]} boxes
   * @returns {void}
   */
  present(boxes) {
    if (!this.bounds || boxes.length === 0 || this.#scaleFor(this.bounds) >= legible) this.fit();
    else this.#centre(around(boxes), Math.min(this.#scaleFor(around(boxes)), comfortable));
    this.#reframe = () => this.present(boxes);
  }

  /**
   * Brings a box into sight, at a size that can be read.
   * @param {Box} box
   * @returns {void}
   */
  reveal(box) {
    this.#reframe = undefined;
    this.#centre(box, this.#view.scale < legible ? comfortable : this.#view.scale);
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} [about] The point of the screen that stays in place. It is the middle of the canvas by default.
   * @returns {void}
   */
  zoom(factor, about) {
    if (!this.bounds) return;
    const { x, y, width, height } = this.canvas.getBoundingClientRect();
    const scale = Math.min(Math.max(this.#view.scale * factor, this.#scaleFor(this.bounds) / 2), 4);
    const growth = about ? scale / this.#view.scale - 1 : 0;
    this.#view.scale = scale;
    this.#pan(((about?.x ?? 0) - x - width / 2) * growth, ((about?.y ?? 0) - y - height / 2) * growth);
  }

  /**
   * @param {Box} box
   * @returns {number}
   */
  #scaleFor(box) {
    return scaleToFit(box, this.canvas.clientWidth, this.canvas.clientHeight);
  }

  /** @returns {void} */
  #apply() {
    const [bounds, view] = [this.bounds, this.#view];
    if (!bounds) return;
    const [width, height] = [this.canvas.clientWidth / view.scale, this.canvas.clientHeight / view.scale];
    const [x, y] = [view.x - width / 2, view.y - height / 2];
    this.canvas.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    for (const [name, value] of Object.entries({ x, y, width, height })) this.#window.setAttribute(name, String(value));
    const whole = x <= bounds.x && y <= bounds.y && x + width >= bounds.x + bounds.width && y + height >= bounds.y + bounds.height;
    this.#overview?.classList.toggle("shown", !whole);
  }

  /**
   * Centres a box, as far as that leaves no needless blank beside the drawing.
   * @param {Box} box
   * @param {number} scale
   * @returns {void}
   */
  #centre(box, scale) {
    if (!this.bounds) return;
    /** @type {(wanted: number, start: number, length: number, pixels: number) => number} */
    const clamp = (wanted, start, length, pixels) => {
      const half = Math.min((pixels / 2 - margin) / scale, length / 2);
      return Math.min(Math.max(wanted, start + half), start + length - half);
    };
    this.#view = {
      x: clamp(box.x + box.width / 2, this.bounds.x, this.bounds.width, this.canvas.clientWidth),
      y: clamp(box.y + box.height / 2, this.bounds.y, this.bounds.height, this.canvas.clientHeight),
      scale,
    };
    this.#apply();
  }

  /**
   * @param {number} dx In pixels.
   * @param {number} dy
   * @returns {void}
   */
  #pan(dx, dy) {
    this.#reframe = undefined;
    this.#view.x += dx / this.#view.scale;
    this.#view.y += dy / this.#view.scale;
    this.#apply();
  }

  /**
   * One pointer moves the drawing. A second finger zooms it about the first.
   * @param {PointerEvent} event
   * @returns {void}
   */
  #onDrag({ pointerId, x, y }) {
    const last = this.#pointers.get(pointerId);
    if (!last) return;
    const other = Array.from(this.#pointers.values()).find((point) => point !== last);
    if (other) this.zoom((Math.hypot(x - other.x, y - other.y) + 1) / (Math.hypot(last.x - other.x, last.y - other.y) + 1), other);
    else this.#pan(last.x - x, last.y - y);
    this.#pointers.set(pointerId, { x, y });
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {void}
   */
  #onKey(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.#pan(-80, 0), ArrowRight: () => this.#pan(80, 0), ArrowUp: () => this.#pan(0, -80), ArrowDown: () => this.#pan(0, 80),
      "+": () => this.zoom(1.3), "=": () => this.zoom(1.3), "-": () => this.zoom(1 / 1.3), 0: () => this.fit(),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  }

  /**
   * @param {SVGSVGElement} overview
   * @param {PointerEvent} event
   * @returns {void}
   */
  #followOverview(overview, event) {
    if (event.type === "pointerdown") overview.setPointerCapture(event.pointerId);
    if (!overview.hasPointerCapture(event.pointerId)) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(overview.getScreenCTM()?.inverse());
    this.#reframe = undefined;
    this.#centre({ x, y, width: 0, height: 0 }, this.#view.scale);
  }
}
