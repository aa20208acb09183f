// Tabs, drawers, lists, dividers and the theme.

import { button, html, number, part } from "./dom.js";

/** Tabs shows one of the panels that the buttons of a tab list control. */
export class Tabs {
  selected = "";
  #tabs;
  #shown;

  /**
   * @param {string} id
   * @param {(panel: string) => void} shown
   */
  constructor(id, shown) {
    const tabs = Array.from(part(id).querySelectorAll("button"));
    this.#tabs = new Map(tabs.map((tab) => [tab.getAttribute("aria-controls") ?? "", tab]));
    this.#shown = shown;
    for (const [panel, tab] of this.#tabs) {
      part(panel).setAttribute("aria-labelledby", tab.id);
      tab.addEventListener("click", () => this.select(panel));
    }
    stepWithKeys(tabs, "ArrowLeft", "ArrowRight");
    this.#mark(this.#tabs.keys().next().value ?? "");
  }

  /**
   * @param {string} panel
   * @returns {void}
   */
  select(panel) {
    this.#mark(panel);
    this.#shown(panel);
  }

  /**
   * @param {string} selected
   * @returns {void}
   */
  #mark(selected) {
    this.selected = selected;
    for (const [panel, tab] of this.#tabs) {
      tab.setAttribute("aria-selected", String(panel === selected));
      tab.tabIndex = panel === selected ? 0 : -1;
      part(panel).hidden = panel !== selected;
    }
  }
}

/**
 * Makes items one stop of the Tab key, within which two keys, Home and End move and click.
 * @param {HTMLElement[]} items
 * @param {string} back
 * @param {string} forward
 * @returns {void}
 */
export function stepWithKeys(items, back, forward) {
  let stop = items[0];
  items.forEach((item, i) => {
    item.tabIndex = item === stop ? 0 : -1;
    item.addEventListener("focus", () => {
      stop.tabIndex = -1;
      (stop = item).tabIndex = 0;
    });
    item.addEventListener("keydown", (event) => {
      const target = items[{ [back]: i - 1, [forward]: i + 1, Home: 0, End: items.length - 1, Enter: i, " ": i }[event.key]];
      const isForInnerButton = event.target !== item && target === item;
      if (!target || isForInnerButton || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      target.focus();
      target.click();
    });
  });
}

export const pageSize = 100;

/**
 * Returns the buttons that turn the pages of a list, if it has several.
 * @param {number} offset
 * @param {number} total
 * @param {(offset: number) => void} turn
 * @returns {HTMLElement | false}
 */
export function pager(offset, total, turn) {
  const end = Math.min(offset + pageSize, total);
  return total > pageSize && html("nav", { class: "pager", "aria-label": "Pages" }, [
    button({ "aria-label": "Previous page", disabled: offset === 0 }, ["‹"], () => turn(offset - pageSize)),
    `${number(offset + 1)}–${number(end)}`,
    button({ "aria-label": "Next page", disabled: end === total }, ["›"], () => turn(end)),
  ]);
}

/**
 * Opens one drawer, or with no name closes all.
 * @param {string | null} [name]
 * @returns {void}
 */
export function openDrawer(name) {
  for (const opener of document.querySelectorAll(".opener")) {
    const drawer = part(opener.getAttribute("aria-controls") ?? "");
    drawer.hidden = drawer.id !== name;
    opener.setAttribute("aria-expanded", String(!drawer.hidden));
  }
}

/** @returns {void} */
function setUpDrawers() {
  for (const opener of document.querySelectorAll(".opener")) {
    opener.addEventListener("click", () => openDrawer(opener.ariaExpanded === "true" ? null : opener.getAttribute("aria-controls")));
  }
  addEventListener("pointerdown", ({ target }) => target instanceof Element && !target.closest(".drawer, .opener") && openDrawer());
  part("ask").addEventListener("keydown", ({ key }) => {
    const opener = document.querySelector('.opener[aria-expanded="true"]');
    if (key !== "Escape" || !(opener instanceof HTMLElement)) return;
    openDrawer();
    opener.focus();
  });
}

/**
 * Lets a divider be dragged or moved by arrow keys. It sets a CSS property to its place within its parent, in per cent.
 * @param {HTMLElement} divider
 * @param {string} property
 * @returns {void}
 */
function setUpDivider(divider, property) {
  const [axis, extent] = /** @type {["x" | "y", "width" | "height"]} */ (divider.ariaOrientation === "vertical" ? ["x", "width"] : ["y", "height"]);
  /** @type {(pixels: number) => void} */
  const moveTo = (pixels) => {
    const whole = (divider.parentElement ?? divider).getBoundingClientRect();
    const percent = Math.min(Math.max((100 * (pixels - whole[axis])) / whole[extent], 20), axis === "x" ? 80 : 95);
    document.body.style.setProperty(property, `${percent}%`);
    divider.ariaValueNow = percent.toFixed(0);
  };
  divider.addEventListener("pointerdown", (event) => divider.setPointerCapture(event.pointerId));
  divider.addEventListener("pointermove", (event) => divider.hasPointerCapture(event.pointerId) && moveTo(event[axis]));
  divider.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -40, ArrowUp: -40, ArrowRight: 40, ArrowDown: 40 }[key];
    if (step) moveTo(divider.getBoundingClientRect()[axis] + step);
  });
}

/** @returns {void} */
function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  /** @type {() => boolean} */
  const isDark = () => (localStorage.getItem("theme") ?? (system.matches ? "dark" : "light")) === "dark";
  /** @type {() => void} */
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    part("theme").textContent = isDark() ? "Light" : "Dark";
  };
  system.addEventListener("change", apply);
  part("theme").addEventListener("click", () => {
    // Choosing what the system has goes back to following it.
    if (isDark() !== system.matches) localStorage.removeItem("theme");
    else localStorage.setItem("theme", isDark() ? "light" : "dark");
    apply();
  });
  apply();
}

setUpDrawers();
setUpDivider(part("divider"), "--ask-width");
setUpDivider(part("stage-divider"), "--stage-bottom");
setUpTheme();
