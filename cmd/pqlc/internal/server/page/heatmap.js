// A relation between every two tasks of a model, as a grid.

import { fill, html, note, part, svg } from "./dom.js";
import { code, quote } from "./syntax.js";
import { clip, widthOf } from "./text.js";

/** @import { Relation } from "./api.js" */

/** @type {Record<string, {style: string, verdict: string}>} */
const cellKinds = {
  0: { style: "fails", verdict: "does not hold" },
  1: { style: "holds", verdict: "holds" },
  v: { style: "vacuous", verdict: "holds only because no run has both tasks" },
};

/**
 * Returns one path for all cells of a kind, a stretch of a row at a time, so that large grids stay quick.
 * @param {string[]} cells
 * @param {string} letter
 * @param {number} side
 * @returns {SVGElement}
 */
function cellsOf(cells, letter, side) {
  const stretches = cells.flatMap((row, y) => Array.from(row.matchAll(new RegExp(`${letter}+`, "g")),
    ({ 0: { length }, index }) => `M${index * side} ${y * side}h${length * side}v${side}h${-length * side}z`));
  return svg("path", { class: cellKinds[letter].style, d: stretches.join("") });
}

/**
 * @param {Relation} relation
 * @param {string[]} marked The labels of the query's tasks.
 * @param {(labels: string[], go: boolean) => void} pointAt
 * @returns {void}
 */
export function showHeatMap(relation, marked, pointAt) {
  const { labels, cells } = relation;
  const n = labels.length;
  fill(part("cell"), [html("span", { class: "muted" }, ["Click a cell, or use the arrow keys, to see its tasks in the drawing."])]);
  if (n === 0) return void fill(part("matrix"), [note("The model has no labelled task.")]);
  const side = Math.min(Math.max(Math.floor((part("matrix").clientHeight - 40) / n), 11), 30);
  const type = Math.min(side - 1.5, 12);
  const names = labels.map(({ spelling }) => clip(spelling.trim().replace(/\s+/g, " "), 2600 / type));
  const left = (Math.max(...names.map(widthOf)) * type) / 12 + 44;
  const size = n * side;
  const cursor = svg("rect", { class: "cursor", width: side, height: side, visibility: "hidden" });
  const grid = svg("svg", {
    width: left + size + 4, height: size + 26, viewBox: `${-left} -22 ${left + size + 4} ${size + 26}`, tabindex: 0,
    role: "img", "aria-label": `${relation.predicate} for each pair of tasks. The arrow keys move from cell to cell.`,
  }, [
    ...Object.keys(cellKinds).map((letter) => cellsOf(cells, letter, side)),
    svg("path", { class: "rules", d: labels.map((_, i) => `M${i * side} 0v${size}M0 ${i * side}h${size}`).join("") }),
    ...labels.map(({ label, spelling }, i) => svg("g", { class: marked.includes(label) && "marked" }, [
      svg("title", {}, [spelling]),
      svg("text", { "font-size": type, x: -30, y: (i + 0.5) * side }, [names[i]]),
      svg("text", { class: "index", x: -14, y: (i + 0.5) * side }, [String(i + 1)]),
      (side > 15 || i % 5 === 4) && svg("text", { class: "index", x: (i + 0.5) * side, y: -10 }, [String(i + 1)]),
    ])),
    cursor,
  ]);
  followPointerAndKeys(grid, side, n, (row, column, go) => {
    cursor.setAttribute("transform", `translate(${column * side} ${row * side})`);
    cursor.removeAttribute("visibility");
    const [x, y] = [labels[row], labels[column]];
    const tasks = [x, y].map(({ spelling }) => quote(spelling.trim().replace(/\s+/g, " ")));
    fill(part("cell"), [code(`${relation.predicate}(${tasks.join(", ")})`), html("b", {}, [` ${cellKinds[cells[row][column]].verdict}`])]);
    pointAt([x.label, y.label], go);
    return cursor;
  });
  fill(part("matrix"), [grid]);
}

/**
 * @param {SVGSVGElement} grid
 * @param {number} side
 * @param {number} n
 * @param {(row: number, column: number, go: boolean) => Element} select Returns the mark on the cell.
 * @returns {void}
 */
function followPointerAndKeys(grid, side, n, select) {
  let [row, column] = [0, 0];
  /** @type {(r: number, c: number, go?: boolean) => Element | false} */
  const moveTo = (r, c, go = false) => r >= 0 && r < n && c >= 0 && c < n && select((row = r), (column = c), go);
  grid.addEventListener("focus", () => moveTo(row, column));
  grid.addEventListener("click", () => moveTo(row, column, true));
  grid.addEventListener("pointermove", (event) => {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(grid.getScreenCTM()?.inverse());
    moveTo(Math.floor(y / side), Math.floor(x / side));
  });
  grid.addEventListener("keydown", (event) => {
    const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    const mark = moveTo(row + step[0], column + step[1], true);
    if (mark) mark.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
}
