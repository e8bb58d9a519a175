export function render({model}) {
  const text = element("div", {className: "scroll prose", tabIndex: 0, role: "group", ariaLabel: "Lesson text"})
  document.head.append(element("style", {}, model.font))
  const show = () => {
    text.innerHTML = model.html
    text.scrollTop = 0
  }
  model.on("html", show)
  show()
  onValueClick(text, (values) => model.send_msg({values}))
  checkAnswers(text)
  paceSweep(model)
  return text
}
