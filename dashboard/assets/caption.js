const LOW_CARD = 19.2 // em
const ICONS = {
  options: "M2 4h12M2 8h12M2 12h12M5 2v4M11 6v4M7 10v4",
  save: "M8 2v8M4.5 7L8 10.5L11.5 7M2.5 13.5h11",
  enlarge: "M9.5 2.5h4v4M13.5 2.5L9 7M6.5 13.5h-4v-4M2.5 13.5L7 9",
  shrink: "M13 7H9V3M9 7l5-5M3 9h4v4M7 9l-5 5",
}
const icon = (name) => element("span", {innerHTML: `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`})

// On a short or folded card, the options are hidden until this button opens them over the plot. A container
// query would flip at every layout, since the grid first measures its cards at their minimum height.
function optionsButton(model, card) {
  const show = (open) => (toggle.ariaExpanded = card.toggleAttribute("data-options", open))
  const toggle = named("Options", button(icon("options"), () => show()))
  toggle.hidden = true
  const fold = () => {
    const low = model.has_options && (model.folded || card.offsetHeight < LOW_CARD * parseFloat(getComputedStyle(card).fontSize))
    if (card.offsetHeight) requestAnimationFrame(() => (toggle.hidden = !card.toggleAttribute("data-low", low)))
  }
  new ResizeObserver(fold).observe(card)
  model.on(["folded", "has_options"], fold)
  card.addEventListener("keydown", (event) => {
    if (event.key != "Escape" || !card.hasAttribute("data-options") || toggle.hidden) return
    event.stopPropagation()
    show(false)
    toggle.focus()
  })
  document.addEventListener("pointerdown", (event) => event.composedPath().includes(card) || show(false))
  show(false)
  return toggle
}

function enlargeButtons(model) {
  const ask = (names) => model.send_msg({enlarge: names})
  const toggle = button("", () => ask(model.enlarged.length ? model.enlarged.filter((name) => name != model.card) : [model.card]))
  const beside = dropdown("Beside…", "Show another card beside this one")
  const update = () => {
    const enlarged = model.enlarged.length > 0
    named(enlarged ? "Shrink" : "Enlarge", toggle).replaceChildren(icon(enlarged ? "shrink" : "enlarge"))
    beside.hidden = !model.neighbours.length
    beside.lastChild.replaceChildren(
      ...model.neighbours.map(([name, title]) => button(title, () => (ask([model.card, name]), toggle.focus()))),
    )
  }
  model.on(["enlarged", "neighbours"], update)
  update()
  document.addEventListener("keydown", (event) => event.key == "Escape" && model.enlarged[0] == model.card && ask([]))
  return [beside, toggle]
}

function legendOf(model, card) {
  const room = legendRoom(card), show = () => (room.firstChild.innerHTML = model.legend)
  model.on("legend", show)
  show()
  return room
}

export function render({model, view}) {
  const card = parentElementOf(view)
  const heading = element("h2", {}, model.title), about = element("p", {}, model.about)
  model.on("title", () => (heading.textContent = model.title))
  model.on("about", () => (about.textContent = model.about))
  const [beside, enlarge] = enlargeButtons(model)
  const head = element("div", {className: "row head"}, heading, beside)
  if (model.may_have_options) head.append(optionsButton(model, card))
  head.append(dropdown("?", "What am I looking at?", about))
  const parts = [head]
  const choices = model.formats.map(([format, label]) => button(label, () => model.send_msg({save: format})))
  head.append(dropdown(icon("save"), `Save this ${model.plotted ? "plot" : "table"}`, ...choices))
  if (model.plotted) {
    const {describe, toggle, table} = plotDescriber(card), update = () => model.spoken.length && describe(...model.spoken)
    model.on("spoken", update)
    update()
    beside.before(toggle)
    parts.push(table, zoomControls(model, view, card), legendOf(model, card), readingOf(model, view, card))
  }
  head.append(enlarge)
  return element("div", {className: "caption"}, ...parts)
}
