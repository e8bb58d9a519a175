// The card keeps room for the most lines that the legend has needed at this width, so that the
// plot does not jump whenever a number in the legend changes its length.
function legendRoom(card) {
  const legend = element("div", {className: "legend"})
  let width
  new ResizeObserver(([{contentRect: box}]) => {
    if (!box.width) return
    const lines = Math.min(Math.round(box.height / parseFloat(getComputedStyle(legend).lineHeight)), 4)
    const most = box.width == width ? Math.max(lines, card.dataset.lines) : lines
    width = box.width
    requestAnimationFrame(() => (card.dataset.lines = most))
  }).observe(legend)
  return element("div", {className: "legend-room"}, legend)
}
