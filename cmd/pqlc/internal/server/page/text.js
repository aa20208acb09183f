// Measures and shortens text, which SVG does not do.

const fontSize = 12;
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
