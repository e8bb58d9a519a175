// Every override and use of BokehJS's private parts. rendering/private.py has those of Panel.

// A part that has gone is left alone, and the error fails every browser test.
function override(module, type, name, replacement) {
  try {
    const prototype = Bokeh.require(module)[type].prototype
    if (!(name in prototype)) throw new Error("no such member")
    Object.defineProperty(prototype, name, replacement(prototype))
  } catch (error) {
    console.error(`esn2 could not override Bokeh's ${type}.${name}:`, error)
  }
}

// These only save time.
function speedUpBokeh() {
  // At every paint Bokeh writes each axis's and glyph's style sheet again, nearly always
  // unchanged, and every write makes the browser restyle the plot.
  override("core/dom", "InlineStyleSheet", "_update", ({_update: write}) => ({
    value(css) {
      if (css !== this.el.textContent) write.call(this, css)
    },
  }))
  // It also asks CSS for every colour and font, which our plots never set there.
  override("core/visuals/visual", "VisualProperties", "_get_css_value", () => ({value: () => ""}))
  // And for the font size that `em` refers to, which forces a layout. Our sizes are in pixels.
  override("models/plots/plot_canvas", "PlotView", "base_font_size", () => ({get: () => null}))
}

// Each slider's title and its handle, which is null until it is drawn.
function sliderHandles() {
  const views = [...Bokeh.index.query((view) => view.model.type == "Slider")]
  return views.map((view) => ({title: view.model.title, handle: view.shadow_el.querySelector(".noUi-handle")}))
}

function figureAsSvg(id) {
  const view = Bokeh.index.find_one_by_id(id)
  const svg = view.export("svg", false).ctx.get_serialized_svg(true)
  return {svg, width: view.bbox.width, height: view.bbox.height}
}

function onConnectionLost(view, callback) {
  view.model.document.on_event("connection_lost", callback)
}
