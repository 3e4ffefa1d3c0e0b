// Starts the page.

async function start() {
  const scene = await loadScene(), status = byId("status");
  const [picture, surface] = ["picture", "overlay"].map(id => /** @type {HTMLCanvasElement} */ (byId(id)));
  byId("title").append(scene.title);
  byId("warnings").append(...(scene.warnings ?? []).map(text => element("li", {}, text)));
  const view = new View(scene, picture), overlay = new Overlay(view, surface);
  const updates = [...view.layers.map(l => layerControls(view, l)), cutoffControls(view), sectionControls(view)];
  cameraControls(view);
  showLegend(view);
  followPointer(view, surface, () => {
    showValues(view.picked);
    overlay.draw();
  });
  view.onFrame = () => {
    overlay.draw();
    updates.forEach(update => update());
    status.textContent = view.gl.isContextLost() ? "The graphics card has dropped this view. Reload the page." :
      view.share < 1 ? `Thinned to ${Math.ceil(100 * view.share)}% of the blocks while the view moves` : "";
  };
  picture.addEventListener("webglcontextlost", view.onFrame);
  view.resize();
  byId(scene.layers.every(l => l.flat) ? "plan" : "oblique").click();
  view.fit();
  window.onresize = () => {
    view.resize();
    view.changed("camera");
  };
  return view;
}

const started = start();
started.catch(error => byId("status").textContent = `The view cannot be shown: ${error.message}`);
