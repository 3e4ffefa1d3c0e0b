// The controls beside the picture. Each function sets up a part, and returns what brings it up to date.

/** @param {View} view @param {Layer} layer */
function layerControls(view, layer) {
  const { name, kind, count, columns } = layer.data, tally = element("div", { className: "hint" });
  /** @param {"camera" | "section" | "filter"} what */
  const changed = what => {
    view.changed(what);
    showLegend(view);
  };
  const cutOff = checkbox(layer.cutOff, on => { layer.cutOff = on; changed("filter"); }, "cut-off");
  const box = element("div", { className: "layer" },
    checkbox(true, on => { layer.visible = on; changed("camera"); }, name), tally);
  if (layer instanceof WireframeLayer) {
    const tint = element("input", { type: "color", value: layer.tint, ariaLabel: "Colour" });
    tint.oninput = () => { layer.tint = tint.value; changed("section"); };
    box.append(rowOf(tint, "opacity", slider(layer.opacity, 0, 1, x => { layer.opacity = x; changed("camera"); })));
  } else {
    const select = element("select", { ariaLabel: "Colour by" },
      ...["one colour", ...columns.map(c => c.name)].map(text => element("option", {}, text)));
    select.selectedIndex = layer.data.colour + 1;
    select.onchange = () => { layer.column = columns[select.selectedIndex - 1]; changed("filter"); };
    box.append(rowOf("colour", select, cutOff));
  }
  if (layer instanceof SampleLayer) {
    box.append(rowOf("width", slider(layer.thickness, 0.3, 3, x => { layer.thickness = x; changed("filter"); }),
      layer.named ? checkbox(true, on => { layer.named = on; changed("camera"); }, "names") : ""));
  }
  byId("layers").append(box);
  const noun = { blocks: "blocks", holes: "samples", points: "points", wireframe: "triangles" }[kind];
  return () => {
    tally.textContent = `${layer.shown < count ? counted(layer.shown) + " of " : ""}${counted(count)} ${noun}`;
    cutOff.style.visibility = layer.cutoffColumn ? "" : "hidden";
  };
}

/** The slider steps through round values near the percentiles, since grades are skewed. @param {View} view */
function cutoffControls(view) {
  const select = inputById("cutoff-column"), field = inputById("cutoff"), range = inputById("cutoff-slider");
  const names = new Map(view.scene.layers.flatMap(l => l.columns).filter(c => !c.labels).map(c => [c.key, c.name]));
  byId("cutoff-controls").hidden = names.size === 0;
  if (names.size === 0) return () => {};
  select.append(...[...names].map(([value, name]) => element("option", { value }, name)));
  select.value = view.cutoffKey ||= select.value;
  const percentiles = Array.from({ length: 99 }, (_, i) => (i + 1) / 100);
  const findStops = () => view.scale(view.cutoffKey).roundQuantiles(percentiles);
  let stops = findStops();
  /** @param {number | null} cutoff */
  const set = cutoff => { view.cutoff = cutoff; view.changed("filter"); };
  select.onchange = () => { view.cutoffKey = select.value; stops = findStops(); set(null); };
  range.oninput = () => set(stops[range.valueAsNumber - 1] ?? null);
  field.oninput = () => set(field.value === "" ? null : field.valueAsNumber);
  return () => {
    range.max = String(stops.length);
    range.valueAsNumber = stops.filter(x => view.cutoff !== null && x <= view.cutoff).length;
    showNumber(field, view.cutoff);
  };
}

/** @param {View} view */
function sectionControls(view) {
  const { section, camera } = view, mode = inputById("mode");
  /** Any change turns the section on. @param {() => void} change */
  const edit = change => {
    if (section.mode === "off") section.mode = "slice";
    change();
    view.changed("section");
  };
  const face = () => {
    const normal = section.axes[2];
    camera.look(section.azimuth, 90 - section.dip);
    camera.target = along(camera.target, normal, dot(normal, minus(section.point, camera.target)));
  };
  /** @type {Record<string, (x: number) => void>} */
  const setters = {
    offset: x => section.position = x, azimuth: x => section.azimuth = x,
    dip: x => section.dip = clamp(x, 0, 90), width: x => section.width = x > 0 ? x : section.width,
  };
  for (const [id, set] of Object.entries(setters)) {
    for (const input of [inputById(id), inputById(id + "-slider")].filter(Boolean)) {
      input.oninput = () => input.value === "" || edit(() => set(input.valueAsNumber));
    }
  }
  for (const [name, [azimuth, dip]] of Object.entries({ east: [0, 90], north: [270, 90], level: [0, 0] })) {
    byId("section-" + name).onclick = () => edit(() => { Object.assign(section, { azimuth, dip }); face(); });
  }
  mode.onchange = () => edit(() => section.mode = mode.value);
  byId("face").onclick = () => edit(face);
  byId("back").onclick = () => edit(() => section.position -= section.width);
  byId("on").onclick = () => edit(() => section.position += section.width);
  document.onkeydown = event => {
    if (event.key !== "PageUp" && event.key !== "PageDown") return;
    event.preventDefault();
    byId(event.key === "PageUp" ? "on" : "back").click();
  };
  return () => {
    const range = inputById("offset-slider"), [lo, hi] = section.range, step = roundBelow((hi - lo || 1) / 500);
    [range.min, range.max, range.step] = [Math.floor(lo / step) * step, hi, step].map(x => String(significant(x, 12)));
    mode.value = section.mode;
    byId("offset-name").textContent = ["Easting", "Northing", "Elevation"][section.square] ?? "Position";
    const { position, azimuth, dip, width } = section;
    for (const [id, x] of Object.entries({ offset: Number(position.toFixed(3)), azimuth, dip, width })) {
      showNumber(inputById(id), x);
      if (id !== "width") inputById(id + "-slider").valueAsNumber = x;
    }
  };
}

/** @param {View} view */
function cameraControls(view) {
  const looks = { plan: [0, 90], north: [0, 0], east: [90, 0], oblique: [30, 25] };
  for (const [id, [azimuth, plunge]] of Object.entries(looks)) {
    byId(id).onclick = () => { view.camera.look(azimuth, plunge); view.changed("camera"); };
  }
  byId("fit").onclick = () => { view.fit(); view.changed("camera"); };
}

/** Leaves alone a field that is being typed in. @param {HTMLInputElement} field @param {number | null} x */
function showNumber(field, x) {
  const typing = field === document.activeElement && (field.value === "" || field.valueAsNumber === x || x === null);
  if (!typing) field.value = String(x ?? "");
}
