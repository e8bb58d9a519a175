export function render({model}) {
  const words = element("div", {className: "words"}), copy = words.cloneNode()
  const show = () => (words.innerHTML = copy.innerHTML = model.words)
  model.on("words", show)
  show()
  const start = button("First lesson →", () => model.send_msg({}))
  const folded = dropdown("What is this?", "What is this?", copy)
  return element("section", {ariaLabel: "What this page is about"}, words, element("div", {className: "row"}, folded, start))
}
