// Prints every value of the Arrow files that it is given, as one JSON object:
// columns by name, in tables by file. It needs the npm package apache-arrow.
const { readFileSync } = require("node:fs");
const { tableFromIPC, Vector } = require("apache-arrow");

/**
 * @param {unknown} value a cell, or a column
 * @returns {string} its text, as Go's fmt prints it
 */
function text(value) {
  if (value instanceof Vector || value instanceof Uint8Array) {
    return `[${Array.from(value, text).join(" ")}]`;
  }
  return String(value);
}

/** @type {Record<string, Record<string, string[]>>} */
const tables = {};
for (const file of process.argv.slice(2)) {
  const table = tableFromIPC(readFileSync(file));
  tables[file] = Object.fromEntries(
    table.schema.fields.map(({ name }) => [name, Array.from(table.getChild(name), text)]),
  );
}
console.log(JSON.stringify(tables));
