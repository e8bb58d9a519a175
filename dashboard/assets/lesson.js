export function render({model}) {
  const text = element("div", {className: "scroll prose", tabIndex: 0, role: "group", ariaLabel: "Lesson text"})
  const show = () => {
    text.innerHTML = model.html
    text.scrollTop = 0
  }
  model.on("html", show)
  show()
  text.onclick = ({target}) => {
    const value = target.closest("[data-values]")
    if (!value) return
    model.send_msg({values: value.dataset.values})
    // On a phone the plots stand below the text.
    if (text.offsetWidth > 0.85 * innerWidth) value.scrollIntoView({block: "start", behavior: "smooth"})
  }
  checkAnswers(text)
  paceSweep(model)
  return text
}
