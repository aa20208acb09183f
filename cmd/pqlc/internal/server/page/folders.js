// The folder tree. Its ticks are the locations of the query's FROM clause, and the other way round.

import { get } from "./api.js";
import { button, count, fill, html, number, part, problem } from "./dom.js";
import { field, replace } from "./editor.js";
import { findFrom, quote } from "./syntax.js";

/** @import { Folder } from "./api.js" */

const panel = part("folders");

/**
 * Returns a location in the form that the tree writes.
 * @param {string} location
 * @returns {string}
 */
function canonical(location) {
  return location === '"/"' ? "*" : location.replace(/\/"$/, '"');
}

/**
 * Ticks the folders that the query names.
 * @returns {void}
 */
export function markFolders() {
  const locations = findFrom(field.value)?.locations.map(canonical) ?? [];
  for (const box of panel.querySelectorAll("input")) box.checked = locations.includes(box.value);
}

/**
 * @param {HTMLInputElement} box
 * @returns {void}
 */
function toggle(box) {
  const clause = findFrom(field.value);
  const others = (clause?.locations ?? []).filter((location) => ![box.value, "*"].includes(canonical(location)));
  const wanted = !box.checked ? others : box.value === "*" ? [] : [...others, box.value];
  const text = ` ${wanted.join(", ") || "*"}`;
  const end = field.value.length;
  if (clause) replace(clause.start, clause.end, text);
  else replace(end, end, `${field.value.trim() ? " " : 'SELECT "Name", "Path" '}FROM${text}`);
  markFolders();
  box.focus();
}

/**
 * @param {Folder} folder
 * @returns {HTMLElement}
 */
function branch({ path, models, leaf }) {
  const name = path === "/" ? "All models" : path.slice(path.lastIndexOf("/") + 1);
  const box = html("input", { type: "checkbox", value: path === "/" ? "*" : quote(path) });
  box.addEventListener("change", () => toggle(box));
  const children = html("ul", { hidden: true });
  const twist = button({ class: "twist", "aria-label": `Folders in ${name}`, "aria-expanded": "false", disabled: leaf }, [], () => {
    children.hidden = !children.hidden;
    twist.ariaExpanded = String(!children.hidden);
    if (!children.hidden) addChildren(fill(children, []), path);
  });
  const label = html("label", {}, [box, html("span", {}, [name]), html("span", { class: "muted" }, [number(models)])]);
  return html("li", {}, [html("div", {}, [twist, label]), children]);
}

/**
 * @param {HTMLElement} list
 * @param {string} path
 * @returns {Promise<void>}
 */
async function addChildren(list, path) {
  const offset = list.children.length;
  try {
    const { folders, count: total } = await get("folders", { path, offset: String(offset) });
    if (list.children.length !== offset) return; // the list was closed and opened meanwhile
    list.append(...folders.map(branch));
    markFolders();
    if (list.children.length >= total) return;
    const more = html("li", {}, [button({ class: "quiet" }, [`Show more of ${count(total, "folder")}`], () => {
      more.remove();
      addChildren(list, path);
    })]);
    list.append(more);
  } catch (error) {
    list.append(html("li", {}, [problem(error)]));
  }
}

/**
 * @param {number} models
 * @returns {void}
 */
export function showFolders(models) {
  fill(panel, [html("ul", { class: "tree" }, [branch({ path: "/", models, leaf: false })])]);
  panel.querySelector("button")?.click();
}

field.addEventListener("input", markFolders);
