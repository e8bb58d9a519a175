export function render({model}) {
  const heading = element("h2", {}, model.title)
  model.on("title", () => (heading.textContent = model.title))
  const menus = [dropdown("?", "What am I looking at?", element("p", {}, model.about))]
  if (model.formats.length) {
    const choices = model.formats.map(([format, label]) => button(label, () => model.send_msg(format)))
    menus.push(dropdown("Save", "Save this plot", ...choices))
  }
  for (const menu of menus) menu.className = "quiet"
  return element("div", {className: "row"}, heading, ...menus)
}
