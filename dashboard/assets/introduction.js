export function render({model}) {
  const words = element("div", {className: "words", innerHTML: model.words})
  const start = button("First lesson →", () => model.send_msg({}))
  const folded = dropdown("What is this?", "What is this?", words.cloneNode(true))
  return element("section", {ariaLabel: "What this page is about"}, words, element("div", {className: "row"}, folded, start))
}
