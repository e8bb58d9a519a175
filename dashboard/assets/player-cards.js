// A card of the player. It writes recorded pictures into Bokeh figures, as rendering/live.py does.
function figureIn(holder, json) {
  const place = element("div", {className: "figure-room", hidden: true})
  holder.append(place)
  const figure = {place}
  figure.ready = embeddedFigure(json, place).then((embedded) => Object.assign(figure, embedded))
  return figure
}

function writePicture(figure, picture) {
  const {model, picture: before} = figure
  figure.picture = picture
  for (const {name, data_source} of model.renderers) {
    if (picture.layers[name] !== before?.layers[name]) data_source.data = {...picture.layers[name]}
  }
  if (picture.ranges !== before?.ranges) {
    const ends = picture.ranges.map((pair) => [...pair])
    ;[model.x_range, model.y_range].forEach((range, i) => range.setv({start: ends[i][0], end: ends[i][1]}))
    if (model.tags.length) model.tags = ends // which makes the units equal
  }
  if (picture.labels !== before?.labels) {
    const [x, y] = picture.labels.map(plainLabel)
    model.below[0].axis_label = x
    model.left[0].axis_label = y
  }
  if (picture.bar && picture.bar !== before?.bar) {
    const [bar] = model.right, {range: [low, high], shades, labels} = picture.bar
    bar.color_mapper.setv({low, high})
    if (!shades.length) return
    bar.formatter.args = {shades: [...shades], labels}
    bar.ticker.ticks = [...shades]
  }
}

// Keeps a figure for each design of picture that it has shown.
function plotPane() {
  const pane = element("div", {className: "body"}), figures = new Map()
  let wanted
  const draw = () => {
    const figure = figures.get(wanted.figure)
    if (!figure?.model) return
    writePicture(figure, wanted)
    for (const other of figures.values()) other.place.hidden = other != figure
  }
  pane.show = (picture) => {
    wanted = picture
    if (figures.has(picture.figure)) return draw()
    figures.set(picture.figure, figureIn(pane, picture.figure))
    figures.get(picture.figure).ready.then(draw)
  }
  pane.close = () => {
    for (const figure of figures.values()) figure.ready.then(({remove}) => remove())
    figures.clear()
  }
  return pane
}

// Fit or Run, and what the results on screen came from.
function taskBar(task, press) {
  const start = button(PAGE.labels[task], () => start.ariaDisabled == "true" || press(task))
  start.className = "primary"
  const bar = buttons("bar", start, element("span", {className: "remark"}, "The results were computed beforehand."))
  const origin = markup("bar", "data.css")
  const show = (origins, leadsOn) => {
    start.ariaDisabled = !leadsOn(task)
    origin.show(origins[task] ?? "")
  }
  return {parts: [bar, origin], show}
}

function playerCard({key, about, plotted, sheets, task}, press) {
  const card = styled(`card captioned card-${key} ${plotted ? "plotted" : ""}`, ["layout.css", "data.css"])
  const heading = element("h2"), legend = legendRoom(card), {describe, toggle, table} = plotDescriber(card)
  const head = element("div", {className: "row head"}, heading, toggle, dropdown("?", "What am I looking at?", element("p", {}, about)))
  const caption = element("div", {className: "caption"}, head, table, plotted ? legend : "")
  const bar = task && taskBar(task, press), sentence = markup("bar sentence", "singularity.css")
  const body = plotted ? plotPane() : markup("body", ...sheets)
  card.shadowRoot.append(styled("caption-room", ["menu.css", "caption.css"], caption), ...(bar?.parts ?? []), sentence, body)
  let shownLegend
  card.show = (recorded, theme, origins, leadsOn) => {
    if (heading.textContent != recorded.title) heading.textContent = recorded.title
    sentence.classList.toggle("hidden", !recorded.sentence)
    sentence.show(recorded.sentence)
    bar?.show(origins, leadsOn)
    card.classList.toggle("stale", recorded.stale)
    if (!plotted) return body.show(recorded.table)
    const picture = recorded.pictures[theme]
    body.show(picture)
    describe(...recorded.spoken)
    if (picture.legend !== shownLegend) legend.firstChild.innerHTML = shownLegend = picture.legend
  }
  card.close = () => body.close?.()
  return card
}
