const GROUPS = [["xi", [0, 1]], ["Omega", [2, 3, 4, 8]], ["alpha", [5, 6]], ["tau", [7]]]
const PLACES = [0, 1, 2, 4, null, 5, 6, 7, 3] // each row's index in dp; ρ is not a parameter
const SWEPT = [5, 7]
const OWN_VALUES = "Your own values"

const write = (node, text) => node.textContent == text || (node.textContent = text)

function variablesSwitch(model) {
  const labels = ["One variable", "Two variables"].map((text, i) => {
    const input = element("input", {type: "radio", name: "variables"})
    input.onchange = () => model.send_msg({variables: i + 1})
    return element("label", {}, input, text)
  })
  labels[0].dataset.meaning = "Hides the second variable's sliders, and keeps their values."
  const show = () => labels.forEach(({control}, i) => (control.checked = model.words.variables == i + 1))
  return [element("div", {className: "switch", role: "radiogroup", ariaLabel: "Variables"}, ...labels), show]
}

function coordinatesSwitch(model) {
  const labels = Object.entries(model.systems).map(([coordinates, meaning]) => {
    const input = element("input", {type: "radio", name: "coordinates", value: coordinates})
    input.onchange = () => model.send_msg({coordinates})
    const label = element("label", {title: meaning}, input, meaning.split(":")[0])
    label.dataset.meaning = meaning
    return label
  })
  // Outside direct coordinates, the groups' headings have no room to name their boxes.
  const hint = element("span")
  const show = () => {
    for (const {control} of labels) control.checked = control.value == model.words.coordinates
    write(hint, model.words.coordinates == "direct" ? "" : "tick a box if known")
  }
  const heading = element("div", {className: "heading"}, element("h2", {}, "Coordinates"), hint)
  const radios = element("div", {className: "switch", role: "radiogroup", ariaLabel: "Coordinates"}, ...labels)
  return [element("div", {}, heading, radios), show]
}

// Ticks one parameter, or a whole group, as known.
function knownBox(model, rows, symbolOf) {
  const places = rows.map((row) => PLACES[row]).filter((place) => place != null)
  const box = element("input", {type: "checkbox", className: "known"})
  box.onchange = () => model.send_msg({known: box.checked, places})
  const show = () => {
    const count = places.filter((place) => model.known.includes(place)).length
    const symbol = symbolOf(model.words.titles[rows[0]].split(" ")[0])
    Object.assign(box, {checked: count == places.length, indeterminate: count % places.length > 0})
    box.ariaLabel = box.title = `${symbol} known`
    box.dataset.meaning = `Tick to treat ${symbol} as known, and not estimate it.`
  }
  model.on(["known", "words"], show)
  model.on("msg:custom", ({refused}) => refused && show())
  show()
  return box
}

function sliderRow(model, row, node) {
  const symbol = element("b", {ariaHidden: true}), meaning = element("span", {className: "meaning", ariaHidden: true})
  const box = textBox((typed) => model.send_msg({row, typed})), entry = box.input
  const slider = node && boundSlider(model.sliders[row], node)
  const line = element("div", {className: node ? "setting" : "setting follows"}, symbol, meaning, node ?? "", entry)
  if (PLACES[row] != null) line.append(knownBox(model, [row], (symbol) => symbol))
  let shown
  const show = (text) => {
    const title = model.words.titles[row]
    if (title != line.title) {
      const [first, ...rest] = title.split(" ")
      line.title = title
      line.dataset.meaning = `${first}: ${rest.join(" ")}`
      symbol.textContent = first
      meaning.textContent = rest.join(" ")
      entry.ariaLabel = `${first} value`
    } else if (text == shown) return
    box.show((shown = text))
    entry.style.setProperty("--length", Math.max(text.length, 7))
    slider?.describe(title, text)
  }
  return {line, slider, box, show}
}

export function render({model}) {
  const follow = (names, show) => {
    model.on(names, () => show())
    show()
  }
  const nodes = model.get_child("sliders")
  const rows = model.words.titles.map((_, row) => sliderRow(model, row, nodes[row]))
  follow(["words", "texts"], () => JSON.parse(model.texts)[0].forEach((text, row) => rows[row].show(text)))
  model.on("msg:custom", ({row, answer}) => answer && rows[row].box.answered(answer))
  follow(["tracks"], () => JSON.parse(model.tracks).forEach((track, i) => rows[4 + i].slider.bound(track)))

  const groups = GROUPS.map(([family, members], i) => {
    const heading = element("h2"), beside = element("span")
    follow(["words"], () => write(heading, model.words.headings[i]))
    follow(["texts"], () => write(beside, JSON.parse(model.texts)[1][i]))
    const lines = members.map((row) => rows[row].line)
    const all = members.length > 1 ? knownBox(model, members, (symbol) => symbol[0]) : ""
    if (all) follow(["words"], () => (all.hidden = model.words.variables == 1))
    const head = element("div", {className: "heading"}, heading, beside, element("label", {}, element("i", {ariaHidden: true}, "known"), all))
    return element("div", {className: `group ${family}`}, head, ...lines)
  })

  const [coordinates, showCoordinates] = coordinatesSwitch(model)
  follow(["words"], showCoordinates)

  const [variables, showVariables] = variablesSwitch(model)
  follow(["words"], showVariables)

  const presets = element("select", {ariaLabel: "Preset"}), own = Object.assign(new Option(OWN_VALUES), {disabled: true})
  follow(["words"], () => presets.replaceChildren(...model.words.presets.map((name) => new Option(name)), own))
  presets.onchange = () => model.send_msg({preset: presets.value})
  follow(["preset", "words"], () => (presets.value = model.preset || OWN_VALUES))

  const plays = SWEPT.map((row) => {
    const play = button("", () => model.send_msg({play: row}))
    const symbol = () => model.words.titles[row].split(" ")[0]
    follow(["words", "playing"], () => write(play, `${model.playing == row ? "Stop" : "Play"} ${symbol()}`))
    return play
  })
  paceSweep(model)
  const pin = button("", () => model.send_msg({pin: true}))
  follow(["pinned"], () => write(pin, model.pinned ? "Unpin" : "Pin"))

  // One place for a refusal, the edge that was reached, or else the meaning of the control in use.
  const status = element("p", {role: "status"}), help = element("p", {className: "help", ariaHidden: true})
  follow(["edge", "refusal"], () => {
    write(status, model.refusal || (model.edge && `At the edge of the family: ${model.edge}.`))
    status.className = model.refusal ? "refusal" : "edge"
  })
  const starts = element("div", {className: "bar"}, presets, button("Reset", () => model.send_msg({reset: true})))
  const table = element(
    "div", {className: model.only ? "table few" : "table"}, variables, coordinates, starts,
    ...groups,
    element("div", {className: "bar plays"}, ...plays, pin),
    element("div", {className: "note"}, status, help),
  )
  const parts = [
    ...rows.map(({line}, row) => [row, line]), ...plays.map((play) => ["play", play]),
    ["variables", variables], ["coordinates", coordinates], ["presets", starts], ["pin", pin],
  ]
  follow(["only"], () => table.classList.toggle("plain", model.only?.includes("known") == false))
  const isHidden = (name) => model.only?.includes(name) == false || model.words.hidden.includes(name)
  follow(["only", "words"], () => parts.forEach(([name, part]) => (part.hidden = isHidden(name))))
  for (const type of ["pointerover", "focusin"]) {
    table.addEventListener(type, ({target}) => write(help, target.closest("[data-meaning]")?.dataset.meaning ?? ""))
  }
  table.onpointerleave = ({pointerType}) => pointerType == "mouse" && write(help, "")
  return table
}
