// The names come from the user's file, so they are only ever inserted as text, never as HTML.
export function render({model}) {
  const list = element("div"), label = element("span")
  const menu = dropdown(label, model.title, list)
  menu.className = "checklist"
  const tick = () => {
    for (const box of list.querySelectorAll("input")) box.checked = model.ticked.includes(box.value)
    const [first = "none", ...others] = model.ticked
    label.textContent = `${model.title}: ${others.length ? model.ticked.length : first}`
  }
  const fill = () => {
    list.replaceChildren(...model.names.map((name) => {
      const box = element("input", {type: "checkbox", value: name})
      box.onchange = () => model.send_msg({name, ticked: box.checked})
      return element("label", {}, box, name)
    }))
    tick()
  }
  // It opens towards the side that has room.
  menu.ontoggle = () => menu.classList.toggle("rightwards", menu.getBoundingClientRect().x < innerWidth / 2)
  model.on("names", fill)
  model.on("ticked", tick)
  model.on("msg:custom", tick) // a tick that the server refused leaves `ticked` as it was
  fill()
  return menu
}
