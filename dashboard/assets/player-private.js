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
