// Labels a Bokeh slider's handle for screen readers, and keeps it on the attainable parts of its
// track.
function boundSlider(slider, node) {
  const steps = Math.round((slider.end - slider.start) / slider.step)
  const valueAt = (position) => slider.start + position * slider.step
  let pieces = [[0, steps]], title = "", text = "", control, byKey = false, origin = 0, coarse = false

  const describe = () => control && Object.assign(control.handle, {ariaLabel: title, ariaValueText: text})
  // Where a pixel spans more than a step, a pointer could miss 0 and the other round values.
  const snapped = (position) => {
    const round = origin + 10 * Math.round((position - origin) / 10)
    return coarse && !byKey && Math.abs(round - position) <= 1 ? round : position
  }
  const allowed = (position) => {
    const nearest = pieces.map(([low, high]) => Math.min(Math.max(position, low), high))
    nearest.sort((a, b) => Math.abs(a - position) - Math.abs(b - position))
    // An arrow key moves only one step, so make it jump across a gap between attainable parts.
    const stuck = byKey && Math.abs(valueAt(nearest[0]) - slider.value) < slider.step / 2
    const across = stuck && nearest.find((other) => (other - position) * (position - nearest[0]) > 0)
    return typeof across == "number" ? across : nearest[0]
  }
  const attach = () => {
    control = sliderControl(node)
    if (!control) return setTimeout(attach, 20)
    control.onSlide((value) => {
      const asked = Math.round((value - slider.start) / slider.step), position = allowed(snapped(asked))
      if (position != asked) control.place(valueAt(position))
      slider.value = control.value()
    })
    control.onUpdate(describe)
  }
  node.addEventListener("keydown", () => (byKey = true), true)
  node.addEventListener("pointerdown", () => {
    byKey = false
    coarse = control?.trackWidth() < steps
  }, true)
  attach()

  return {
    describe(...words) {
      [title, text] = words
      describe()
    },
    bound([zero, ...attainable]) {
      pieces = attainable
      origin = Math.round(zero ?? 0)
      const at = (position) => `${(100 * position) / steps}%`
      const whole = attainable.length == 1 && attainable[0][1] - attainable[0][0] == steps
      const stops = attainable.map(([low, high]) => `#0000 ${at(low)}, var(--band) 0 ${at(high)}, #0000 0`)
      node.style.setProperty("--attainable", whole ? "" : `linear-gradient(90deg, ${stops})`)
      node.style.setProperty("--thin", whole ? "" : "1px")
      node.style.setProperty("--zero", zero == null ? "" : at(zero))
    },
  }
}
