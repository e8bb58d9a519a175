// Shows the value at the pointer, which the server computes exactly. Only one request is sent at a
// time.
function readingOf(model, view, card) {
  const tip = element("div", {className: "reading", role: "tooltip", hidden: true})
  let pointer = null, asked = null
  const ask = () => {
    if (asked) return
    const place = pointer && placeInPlot(view, pointer)
    asked = place?.inside ? pointer : null
    if (asked) model.send_msg({hover: place.value})
    else tip.hidden = true
  }
  const follow = (event) => {
    const onPlot = event.composedPath().some((node) => node.matches?.(".bk-Figure"))
    pointer = model.readable && onPlot && !event.buttons ? {x: event.x, y: event.y} : null
    if (!pointer) tip.hidden = true
    else ask()
  }
  model.on("msg:custom", ({reading, redrawn}) => {
    if (redrawn) requestAnimationFrame(ask)
    if (reading == null) return
    tip.hidden = !(reading && pointer)
    tip.textContent = reading
    const box = tip.parentElement.getBoundingClientRect(), across = asked.x - box.x
    const side = across > box.width / 2 ? "calc(-100% - 12px)" : "12px"
    Object.assign(tip.style, {left: `${across}px`, top: `${asked.y - box.y}px`, translate: `${side} -50%`})
    if (pointer != asked) requestAnimationFrame(ask)
    asked = null
  })
  for (const type of ["pointermove", "pointerdown"]) card.addEventListener(type, follow, true)
  card.addEventListener("pointerleave", () => ((pointer = null), (tip.hidden = true)))
  return tip
}
