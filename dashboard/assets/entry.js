export function render({model}) {
  const box = textBox((typed) => model.send_msg({typed}))
  const label = element("label", {htmlFor: "box"})
  Object.assign(box.input, {id: "box", className: "bk-input", placeholder: model.placeholder})
  const show = () => {
    label.textContent = model.label
    box.show(model.text)
    // The box grows with its text. Points, commas and spaces take about half of a digit's room.
    box.input.style.setProperty("--length", (model.text.length + model.text.replace(/[., ]/g, "").length) / 2)
  }
  model.on(["label", "text"], show)
  model.on("msg:custom", ({answer}) => box.answered(answer))
  show()
  return element("div", {className: "bk-input-group"}, label, box.input)
}
