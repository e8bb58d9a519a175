// The browser's half of live.py, and the only script that reaches under Bokeh.
// These changes only save time, so a Bokeh without these parts is left as it is.
try {
  // At every paint Bokeh writes each axis's and glyph's style sheet again, nearly always
  // unchanged, and every write makes the browser restyle the plot.
  const sheets = Bokeh.require("core/dom").InlineStyleSheet.prototype
  const write = sheets._update
  sheets._update = function (css) {
    if (css !== this.el.textContent) write.call(this, css)
  }
  // It also asks CSS for every colour and font, which our plots never set there.
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
  // And for the font size that `em` refers to, which forces a layout. Our sizes are in pixels.
  const plots = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
  Object.defineProperty(plots, "base_font_size", {get: () => null})
} catch (error) {
  console.info("esn2 runs without its shortcuts for Bokeh:", error)
}
