const FRAME_MS = 70

export function render({model}) {
  const buttons = Object.entries(model.symbols).map(([name, symbol]) => {
    const node = button(`Play ${symbol}`, () => model.send_msg({toggle: name}))
    model.on("playing", () => (node.textContent = `${model.playing == name ? "Stop" : "Play"} ${symbol}`))
    return node
  })
  let asked = 0, timer
  const ask = () => {
    asked = performance.now()
    if (model.playing) model.send_msg({})
  }
  model.on("msg:custom", () =>
    requestAnimationFrame(() => {
      clearTimeout(timer)
      timer = setTimeout(ask, FRAME_MS - (performance.now() - asked))
    }),
  )
  return element("div", {className: "row"}, ...buttons)
}
