// The cards over the picture: the legend, and the values of what was clicked.

/** The most labels that a legend lists. */
const MOST_LABELS = 200;

/** Shows the scales that visible layers are coloured by. @param {View} view */
function showLegend(view) {
  const keys = new Set(view.visible.flatMap(layer => layer.column?.key ?? []));
  byId("legend").replaceChildren(...[...keys].flatMap(key => legendOf(view, view.scale(key))));
}

/** @param {View} view @param {Scale} scale */
function legendOf(view, scale) {
  const classes = scale.classes.slice(0, -1), listed = scale.labels ? classes.slice(0, MOST_LABELS) : classes.reverse();
  /** @type {HTMLElement[]} */
  const parts = [...listed, ...scale.classes.slice(-1)].map(c => {
    const swatch = element("span", { className: "swatch" });
    swatch.style.background = c.colour;
    return checkbox(c.shown, shown => {
      c.shown = shown;
      view.changed("filter");
    }, swatch, c.text);
  });
  if (scale.labels && classes.length > LABEL_COLOURS.length) {
    const rest = classes.length - listed.length, more = rest ? `${counted(rest)} more are not listed. ` : "";
    parts.push(element("div", { className: "hint" }, more + "Colours repeat."));
  } else if (!scale.labels) {
    const input = element("input", { type: "text", value: scale.breaks.join(" "), ariaLabel: "Limits of the classes" });
    input.onchange = () => {
      const breaks = [...new Set(input.value.split(/[\s;]+|,\s/).filter(Boolean).map(Number))].sort((a, b) => a - b);
      const valid = breaks.every(Number.isFinite) && breaks.length < RAMP.length;
      input.setCustomValidity(valid ? "" : `Give up to ${RAMP.length - 1} numbers, such as 0.2 0.5 1`);
      if (!input.reportValidity()) return;
      scale.setBreaks(breaks);
      view.changed("filter");
      showLegend(view);
    };
    parts.push(rowOf("limits", input));
  }
  return [element("h3", {}, scale.name), ...parts];
}

/** @param {Hit | undefined} hit */
function showValues(hit) {
  if (!hit) return byId("values").replaceChildren();
  const rows = hit.layer.describe(hit.row, hit.place)
    .map(cells => element("tr", {}, ...cells.map(text => element("td", {}, text))));
  byId("values").replaceChildren(element("h3", {}, hit.layer.data.name), element("table", {}, ...rows));
}
