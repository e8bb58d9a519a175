// Plays a recording: the contents of a course, one of its lessons, or a demo. It computes nothing.
const address = () => new URLSearchParams(location.hash.slice(1))
const themeListeners = new Set()
// Two courses on one host are in different folders.
const progress = PAGE.kind != "demo" && progressIn(location.pathname.replace(/[^/]*$/, ""))
let chosenTheme

// The visitor's choice wins, then their system. A demo has only the theme that it was recorded in.
function theme() {
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"
  const names = Object.keys(PAGE.themes)
  return [chosenTheme, preferred].find((name) => names.includes(name)) ?? names[0]
}

// A stored theme leaves the address, or Back would undo a later choice.
function chooseTheme(name) {
  const keys = address(), isStored = progress.change((all) => (all.theme = chosenTheme = name))
  isStored ? keys.delete("theme") : keys.set("theme", name)
  history.replaceState(null, "", `#${keys}`)
  applyTheme()
}

// A link to another page carries the theme, since a page that was opened from a file may have storage of its own, or none.
function linkTo(link, href) {
  const [file, keys] = href.split("#"), wanted = new URLSearchParams(keys)
  if (file && chosenTheme) wanted.set("theme", theme())
  link.href = `${wanted}` ? `${file}#${wanted}` : file
  return link
}

function applyTheme() {
  for (const [name, value] of Object.entries(PAGE.themes[theme()])) document.body.style.setProperty(name, value)
  for (const listener of themeListeners) listener()
}

function header(...between) {
  const brand = markup("brand-room")
  brand.show('<h1 class="brand">esn2</h1>')
  const labels = Object.entries({light: "Light", dark: "Dark"}).map(([name, label]) => {
    const input = element("input", {type: "radio", name: "theme"})
    input.onchange = () => chooseTheme(name)
    themeListeners.add(() => (input.checked = theme() == name))
    return element("label", {}, input, label)
  })
  const choice = element("div", {className: "switch themes", role: "radiogroup", ariaLabel: "Theme"}, ...labels)
  return Object.assign(box("header", brand, ...between, styled("push", ["sidebar.css"], choice)), {role: "banner"})
}

// The readout, the cards and the sliders of one step.
function stageOf(step, settings) {
  let setting = 0
  const leadsOn = (action) => (step.following[setting][action] ?? setting) != setting
  const cards = step.cards.map((card) => playerCard(card, follow))
  const readout = markup(`readout-room ${step.readout}`, "readout.css"), sliders = playerSliders(step, draw)

  function draw() {
    const {origins, frames} = settings[setting], frame = frames[sliders.stops.join()]
    readout.show(frame.readout)
    cards.forEach((card, i) => card.show(frame.cards[i], theme(), origins, leadsOn))
  }

  function follow(action) {
    setting = step.following[setting][action]
    if (step.clicks[action]?.some((stop) => stop != null)) sliders.glide(step.clicks[action])
    draw()
  }

  const arrangement = PAGE.kind == "demo" ? `slide of-${cards.length}` : `single ${step.pair ? "pair" : ""} ${cards.length == 2 ? "two" : ""}`
  const plots = box(`grid plots ${arrangement}`, ...cards)
  const stage = box("stack fill stage", step.readout ? box(`controls with-${step.readout}`, readout) : "", plots, sliders.pane)
  const reset = () => ((setting = 0), sliders.reset(), draw())
  const close = () => (sliders.halt(), cards.forEach((card) => card.close()), themeListeners.delete(draw), stage.remove())
  themeListeners.add(draw)
  return Object.assign(stage, {draw, follow, reset, close})
}

function proseIn(sheets, label) {
  const prose = element("div", {className: "scroll prose", tabIndex: 0, role: "group", ariaLabel: label})
  return [styled("body", ["text.css", ...sheets, "prose.css"], element("div", {}, prose)), prose]
}

function showPage(...parts) {
  const main = parts.at(-1)
  main.role = "main"
  document.body.append(box(`app ${PAGE.kind}-page`, ...parts))
}

function showContents() {
  const [pane, prose] = proseIn([], "Contents")
  prose.innerHTML = PAGE.text
  const links = [...prose.querySelectorAll(".lessons ol a")], stepOf = (link) => link.getAttribute("href").split("&")[0]
  const onwards = element("a"), again = button("Start again", () => {
    if (!confirm("Forget your place, your answers and what you have done?")) return
    progress.forget()
    update()
    onwards.focus()
  })
  prose.querySelector(".lessons").before(element("p", {className: "onwards"}, onwards, again))
  function update() {
    const {place, steps} = progress.read(), current = links.find((link) => stepOf(link) == place)
    for (const link of links) link.classList.toggle("done", steps[stepOf(link)]?.done == true)
    onwards.textContent = current ? `Continue: ${current.textContent}` : "Start"
    onwards.setAttribute("href", stepOf(current ?? links[0]))
    again.hidden = !place
    for (const link of prose.querySelectorAll("a")) linkTo(link, link.getAttribute("href"))
  }
  themeListeners.add(update)
  showPage(header(), box("main contents", pane))
}

async function showDemo() {
  const [step] = PAGE.steps, stage = stageOf(step, await unpacked(step.recording)), caption = markup("bar held")
  caption.show(PAGE.caption)
  stage.shadowRoot.append(caption)
  showPage(box("main", stage))
  // A presenter's keys must reach the deck around this frame. Those who tab to a slider keep its arrow keys.
  const handBack = () => (document.activeElement.blur(), parent.focus())
  if (parent == window) return
  addEventListener("pointerup", () => setTimeout(handBack))
  addEventListener("keydown", (event) => /^Page/.test(event.key) && (event.preventDefault(), handBack()))
}

async function showLesson() {
  const [pane, prose] = proseIn(["lesson.css"], "Lesson text"), link = (label, className = "") => element("a", {className}, label)
  const [contents, back, next] = [link("Contents"), link("Back", "push"), link("Next", "primary")]
  const lastNext = link("Next step", "primary push"), ending = buttons("bar on-phone", lastNext)
  let stage, shown, place
  const setUp = button("Reset step", () => stage.reset())
  const both = box("grid lesson", box("card reading", buttons("bar", setUp, back, next), pane), ending)
  next.onclick = lastNext.onclick = () => void progress.note(place, {done: true})
  showPage(header(buttons("lesson-title", contents, element("b", {}, PAGE.title))), box("main", box("stack fill", both)))
  checkAnswers(prose)
  onValueClick(prose, (values) => stage.follow(values))

  async function openStep() {
    const asked = Number(address().get("step")), number = PAGE.steps[asked - 1] ? asked : 1, step = PAGE.steps[number - 1]
    const isLast = number == PAGE.steps.length
    linkTo(contents, PAGE.contents)
    linkTo(back, number > 1 ? `#step=${number - 1}` : PAGE.before[0] ?? PAGE.contents)
    linkTo(next, isLast ? PAGE.after[0] ?? PAGE.contents : `#step=${number + 1}`)
    const isEnd = isLast && !PAGE.after.length, isTurn = shown || address().has("step")
    next.textContent = isEnd ? "Finish" : "Next"
    Object.assign(lastNext, {href: next.href, textContent: isEnd ? "Finish" : "Next step"})
    if (step == shown) return
    shown = step
    place = `${PAGE.file}#step=${number}`
    progress.change((all) => (all.place = place))
    document.title = `${step.title} – ${PAGE.title}`
    const settings = await unpacked(step.recording)
    if (step != shown) return
    stage?.close()
    prose.innerHTML = step.text
    for (const value of prose.querySelectorAll("[data-values]")) {
      if (!(value.dataset.values in step.clicks)) value.replaceWith(...value.childNodes)
    }
    setUp.hidden = !step.sliders.length && step.following.length == 1
    ending.before((stage = stageOf(step, settings)))
    progress.resume(prose, place)
    if (isTurn) focusStep(prose)
    prose.scrollTop = 0
    both.scrollIntoView({block: "start"})
    stage.draw()
  }
  addEventListener("hashchange", openStep)
  addEventListener("pageshow", () => progress.change((all) => (all.place = place)))
  themeListeners.add(openStep) // whose links carry the theme
  await openStep()
}

async function start() {
  if (PAGE.bokeh) {
    document.head.append(element("script", {}, new TextDecoder().decode(await unsqueezed(PAGE.bokeh))))
    speedUpBokeh()
    paintEveryFrame()
    mendBokeh()
  }
  chosenTheme = progress && progress.read().theme
  if (progress && address().has("theme")) chooseTheme(address().get("theme"))
  applyTheme()
  announceRests()
  await {contents: showContents, lesson: showLesson, demo: showDemo}[PAGE.kind]()
  applyTheme()
  // Back may restore this page from memory, after another one has changed the theme or the progress.
  addEventListener("pageshow", ({persisted}) => persisted && progress && ((chosenTheme = progress.read().theme), applyTheme()))
  addEventListener("hashchange", () => progress && address().has("theme") && chooseTheme(chosenTheme ?? address().get("theme")))
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", applyTheme)
}

start().catch((error) => {
  document.body.replaceChildren(`This page could not be shown. It needs a browser from 2024 or later. (${error})`)
  throw error
})
