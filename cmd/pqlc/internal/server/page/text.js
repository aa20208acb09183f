// Fits names into shapes, since SVG does not wrap text.

import { svg } from "./dom.js";

const fontSize = 12;
const leading = 1.17;
const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `${fontSize}px ${getComputedStyle(document.body).fontFamily}`;

/**
 * @param {string} text
 * @returns {number}
 */
export function widthOf(text) {
  return ruler?.measureText(text).width ?? text.length * 7;
}

/**
 * Shortens a line to a width, with an ellipsis if it has to.
 * @param {string} text
 * @param {number} width
 * @returns {string}
 */
export function clip(text, width) {
  if (widthOf(text) <= width) return text;
  const letters = Array.from(text).slice(0, Math.max(width / 2, 1));
  while (letters.length > 1 && widthOf(`${letters.join("")}…`) > width) letters.pop();
  return `${letters.join("").trimEnd()}…`;
}

/**
 * Breaks text at spaces, after punctuation, and on request within a word that is too wide.
 * @param {string} text
 * @param {number} width
 * @param {boolean} withinWords
 * @returns {string[]}
 */
function wrap(text, width, withinWords) {
  const longest = 400; // no shape shows more
  const words = text.trim().replace(/\s+/g, " ").slice(0, longest).split(/(?<=[ ./_-])/);
  const lines = [""];
  for (const piece of words.flatMap((word) => (withinWords && widthOf(word.trimEnd()) > width ? Array.from(word) : [word]))) {
    const line = lines[lines.length - 1];
    if (line && widthOf((line + piece).trimEnd()) > width) lines.push(piece);
    else lines[lines.length - 1] = line + piece;
  }
  return lines;
}

/**
 * Returns text that fits a box, in smaller type or cut short if need be.
 * @param {string} text
 * @param {{x: number, y: number, width: number, height: number, hang: number}} box
 *   The text is centred on x. Hang is the share of its height that lies below y.
 * @returns {SVGTextElement}
 */
export function fitText(text, { x, y, width, height, hang }) {
  let size = fontSize;
  let lines = [""];
  for (; size >= 9; size--) {
    const room = (width * fontSize) / size;
    lines = wrap(text, room, size === 9);
    if (size === 9 || (lines.length * size * leading <= height && lines.every((line) => widthOf(line.trimEnd()) <= room))) break;
  }
  const most = Math.max(1, Math.floor(height / (size * leading)));
  if (lines.length > most) lines = [...lines.slice(0, most - 1), clip(lines.slice(most - 1).join(""), (width * fontSize) / size)];
  const top = y - (1 - hang) * lines.length * size * leading;
  return svg("text", { "font-size": size }, lines.map((line, i) => svg("tspan", { x, y: top + (i + 0.5) * size * leading }, [line.trimEnd()])));
}
