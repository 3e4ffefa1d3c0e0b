// Helpers for the document. Text goes in through append alone, which never reads it as markup.

/** @param {string} id */
const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id of an input or a select */
const inputById = id => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** @param {(Node | string)[]} children */
const rowOf = (...children) => element("div", { className: "row" }, ...children);

/** @param {boolean} checked @param {(checked: boolean) => void} set @param {(Node | string)[]} label */
function checkbox(checked, set, ...label) {
  const box = element("input", { type: "checkbox", checked, onchange: () => set(box.checked) });
  return element("label", {}, box, ...label);
}

/** @param {number} value @param {number} min @param {number} max @param {(value: number) => void} set */
function slider(value, min, max, set) {
  const input = element("input", { type: "range", min: String(min), max: String(max), step: "0.05" });
  input.valueAsNumber = value;
  input.oninput = () => set(input.valueAsNumber);
  return input;
}
