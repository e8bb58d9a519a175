// The browser's half of live.py, and the only script that reaches under Bokeh.

// At every paint Bokeh writes each axis's and glyph's style sheet again, nearly always unchanged.
// Every write makes the browser restyle the plot, which was a quarter of the cost of a frame.
function skipUnchangedStyles(view) {
  const sheets = Object.getPrototypeOf(view.style ?? {})
  const write = sheets._update
  if (!write || write.skipsUnchanged) return
  sheets._update = function (css) {
    if (css !== this.el.textContent) write.call(this, css)
  }
  sheets._update.skipsUnchanged = true
}
