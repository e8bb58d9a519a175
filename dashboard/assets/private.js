// Every override and use of BokehJS's private parts. rendering/private.py has those of Panel.

// If Bokeh removes the member that an override replaces, the override is skipped. If an override throws,
// Bokeh's own member is restored. Either way an error is logged, which fails every browser test.
function override(module, type, name, replacement) {
  const report = (error) => console.error(`esn2 skips its override of ${type}.${name}:`, error)
  try {
    const prototype = Bokeh.require(module)[type].prototype
    if (!(name in prototype)) throw new Error("no such member")
    const own = Object.getOwnPropertyDescriptor(prototype, name)
    const [[kind, fast]] = Object.entries(replacement(prototype))
    let failed = false
    function guarded(...args) {
      try {
        return fast.apply(this, args)
      } catch (error) {
        if (failed) throw error
        failed = true
        report(error)
        own ? Object.defineProperty(prototype, name, own) : delete prototype[name]
        const plain = Reflect.get(prototype, name, this)
        return kind == "get" ? plain : plain.apply(this, args)
      }
    }
    Object.defineProperty(prototype, name, {configurable: true, [kind]: guarded})
  } catch (error) {
    report(error)
  }
}

// These only save time. benchmarks/overrides.py measures each.
function speedUpBokeh() {
  // At every paint Bokeh writes each axis's and glyph's style sheet again, nearly always
  // unchanged, and every write makes the browser restyle the plot.
  override("core/dom", "InlineStyleSheet", "_update", ({_update: write}) => ({
    value(css) {
      if (css !== this.el.textContent) write.call(this, css)
    },
  }))
  // Each glyph has four variants, for selected, muted or thinned data, which our plots never draw.
  override("models/glyphs/glyph", "GlyphView", "set_base", () => ({
    value() {
      for (const step of ["set_data", "set_visuals", "after_visuals", "after_lazy_visuals", "map_data"]) this[step] = () => {}
    },
  }))
  // Each glyph has an empty element that follows it, and each move restyles the page.
  override("models/renderers/glyph_renderer", "GlyphRendererView", "update_position", () => ({value() {}}))
}

// A slider sends its next value only when the server has answered the previous one. The server then
// computes one picture while the browser paints another, and wastes no time on skipped values.
function paceSliders() {
  const TIMEOUT_MS = 250 // not every value has an answer
  let send, held, timer
  const release = () => {
    clearTimeout(timer)
    timer = held && setTimeout(release, TIMEOUT_MS)
    if (held) send(held.event)
    held = null
  }
  override("client/session", "ClientSession", "_document_changed", ({_document_changed: changed}) => ({
    value(event) {
      const changes = (event.events ?? [event]).filter(({sync}) => sync)
      if (!event.sync || !changes.length) return
      send = changed.bind(this)
      const [{model, attr}] = changes
      const slides = changes.length == 1 && attr == "value" && model.type == "Slider"
      if (held && !(slides && held.model == model)) release() // keep events in order
      if (!slides) return send(event)
      held = {model, event}
      if (!timer) release()
    },
  }))
  override("client/session", "ClientSession", "_handle_patch", ({_handle_patch: handle}) => ({
    value(message) {
      release()
      handle.call(this, message)
    },
  }))
}

// Bokeh waits 1/60 s after a paint before it asks for the next frame, and so misses every second
// one. Only a recording has new pictures that often. benchmarks/course.py measures this.
function paintEveryFrame() {
  const waiting = new WeakSet()
  override("models/plots/plot_canvas", "PlotView", "schedule_paint", () => ({
    value() {
      if (this.is_paused || waiting.has(this)) return
      waiting.add(this)
      const repaint = this.repaint.bind(this) // now, so that its absence switches the override off
      this._await_ready(new Promise(requestAnimationFrame).then(() => {
        waiting.delete(this)
        if (!this.is_destroyed) repaint()
      }))
    },
  }))
}

// The element that makes a plot a tab stop, and an event that tells its card when it is on the page.
const PLOT_TAB_STOP = ".bk-events", PLOT_RESIZED = "esn2-plot-resized"

// These fix bugs, so notebooks use them too.
function mendBokeh() {
  // A glyph's data are updated in several steps, and a change of layout may paint between them.
  // Bokeh paints again after the last.
  const updates = new WeakMap()
  override("models/renderers/glyph_renderer", "GlyphRendererView", "update_data", ({update_data: update}) => ({
    value(...args) {
      const count = (by) => updates.set(this.plot_view, (updates.get(this.plot_view) ?? 0) + by)
      count(1)
      return update.apply(this, args).finally(() => count(-1))
    },
  }))
  override("models/plots/plot_canvas", "PlotView", "paint", ({paint}) => ({
    value() {
      if (!updates.get(this)) paint.call(this)
    },
  }))
  // Bokeh misses a plot's new size when the container around it has kept its own.
  override("models/plots/plot_canvas", "PlotView", "after_resize", ({after_resize: resized}) => ({
    value() {
      resized.call(this)
      this.el.dispatchEvent(new Event(PLOT_RESIZED, {bubbles: true, composed: true}))
      const {width, height} = this.canvas.bbox
      if (this.layout && this.is_displayed && (width != this.bbox.width || height != this.bbox.height)) this.compute_layout()
    },
  }))
}

function onConnectionLost(view, callback) {
  view.model.document.on_event("connection_lost", callback)
}

const parentElementOf = (view) => view.parent.el

// The pointer's position on the plot beside this component, as data values and as fractions of the
// ranges that the server asked for. The visible ranges may be wider, to give equal units.
function placeInPlot(view, {x, y}) {
  const plot = view.parent.child_views.find((child) => child.model.type == "Figure")
  if (!plot) return null
  const box = plot.el.getBoundingClientRect(), {frame, model} = plot
  const [across, down] = [x - box.x, y - box.y]
  const value = [frame.x_scale.invert(across), frame.y_scale.invert(down)]
  const ends = model.tags.length ? model.tags : [model.x_range, model.y_range].map(({start, end}) => [start, end])
  const share = ends.map(([low, high], i) => (value[i] - low) / (high - low))
  return {value, share, inside: frame.bbox.contains(across, down)}
}

// What we need of the noUiSlider inside a Bokeh slider's element, or null until it is drawn.
function sliderControl(element) {
  const part = (name) => element.shadowRoot.querySelector(`.noUi-${name}`)
  const control = part("target")?.noUiSlider
  if (!control) return null
  return {
    handle: part("handle"),
    trackWidth: () => part("base").offsetWidth,
    value: () => control.get(true),
    place: (value) => control.setHandle(0, value, false),
    onUpdate: (listener) => control.on("update.described", listener),
    onSlide(listener) {
      control.off("slide") // Bokeh's own listener would send every position
      control.on("slide", (_, __, [value]) => listener(value))
    },
  }
}

// Shows a recorded figure in an element. Bokeh would keep its document for ever, unless it is removed.
async function embeddedFigure(json, place) {
  const views = await Bokeh.embed.embed_item(JSON.parse(json), place), {model} = views.roots[0]
  const remove = () => {
    Bokeh.documents.splice(Bokeh.documents.indexOf(model.document), 1)
    views.clear()
  }
  return {model, remove}
}

// Bokeh would read a label as TeX if it held $$, as a column's name may.
const plainLabel = (text) => new (Bokeh.Models.get("PlainText"))({text})
