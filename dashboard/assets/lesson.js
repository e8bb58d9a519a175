export function render({model}) {
  const text = element("div", {className: "scroll prose", tabIndex: 0, role: "group", ariaLabel: "Lesson text"})
  const progress = progressIn(`${location.pathname} served ${model.course}`)
  document.head.append(element("style", {}, model.font))

  // The served course has no contents page, so its first step offers to go on.
  function offerToContinue() {
    const {place} = progress.read()
    if (!place) return
    const onwards = Object.assign(button("Continue where you stopped"), {className: "value"})
    const again = Object.assign(button("Start again", () => (progress.forget(), show(), focusStep(text))), {className: "value"})
    onwards.dataset.values = place
    text.append(element("p", {}, onwards, " ", again))
  }
  const show = () => {
    text.innerHTML = model.html
    text.scrollTop = 0
    progress.resume(text, model.place)
    model.is_first ? offerToContinue() : progress.change((all) => (all.place = model.place))
  }
  // The text and its place arrive together, and are shown once both are here.
  let isDue = false
  model.on(["html", "place"], () => isDue || ((isDue = true), queueMicrotask(() => ((isDue = false), show()))))
  model.on("turns", () => setTimeout(() => (focusStep(text), text.getRootNode().host.parentNode.host.scrollIntoView({block: "nearest"}))))
  show()
  onValueClick(text, (values) => model.send_msg({values}))
  checkAnswers(text)
  paceSweep(model)
  return text
}
