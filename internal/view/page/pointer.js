// The mouse and the fingers.

/** @param {View} view @param {HTMLElement} surface @param {() => void} onPick */
function followPointer(view, surface, onPick) {
  const camera = view.camera;
  /** Where each pointer that is down was last seen. @type {Map<number, number[]>} */
  const down = new Map();
  let travel = 0;
  surface.oncontextmenu = event => event.preventDefault();
  surface.onpointerdown = event => {
    surface.setPointerCapture(event.pointerId);
    if (down.size === 0) travel = 0;
    down.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  surface.onpointerup = surface.onpointercancel = event => down.delete(event.pointerId);
  surface.onpointermove = event => {
    const last = down.get(event.pointerId), { offsetX: x, offsetY: y } = event;
    if (!last) return;
    const dx = x - last[0], dy = y - last[1], other = [...down.values()].find(at => at !== last);
    if ((travel = Math.max(travel, Math.hypot(dx, dy))) < 4) return; // a click may wobble
    down.set(event.pointerId, [x, y]);
    if (other) {
      const [before, after] = [last, [x, y]].map(at => Math.hypot(at[0] - other[0], at[1] - other[1]) || 1);
      camera.pan(dx / 2, dy / 2);
      camera.zoom(after / before, (x + other[0]) / 2, (y + other[1]) / 2);
    } else if (event.buttons !== 1 || event.shiftKey) {
      camera.pan(dx, dy);
    } else {
      camera.look(camera.azimuth + 0.4 * dx, camera.plunge + 0.4 * dy);
    }
    view.changed("camera");
  };
  surface.onwheel = event => {
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.offsetX, event.offsetY);
    view.changed("camera");
  };
  surface.onclick = event => {
    if (travel >= 4) return;
    view.picked = view.pick(event.offsetX, event.offsetY);
    onPick();
  };
  surface.ondblclick = () => {
    if (!view.picked) return;
    camera.target = view.section.point = view.picked.place;
    view.changed("section");
  };
}
