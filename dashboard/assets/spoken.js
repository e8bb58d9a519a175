// What a screen reader is told. Nothing here runs during a drag, only once a slider has come to rest.
const REST_MS = 400
const UNSEEN = "position: fixed; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap"

// Like querySelectorAll, but also inside shadow roots.
function allInside(root, selector) {
  const hosts = [root, ...root.querySelectorAll("*")].filter((node) => node.shadowRoot)
  return [...root.querySelectorAll(selector), ...hosts.flatMap((host) => allInside(host.shadowRoot, selector))]
}

// Names and describes the plot in a card. A matrix also gets a table, which its button lays over the plot.
function plotDescriber(card) {
  const table = element("div", {className: "numbers", role: "group"})
  const toggle = button("Table", () => show(toggle.ariaExpanded != "true"))
  const show = (open) => {
    toggle.ariaExpanded = open
    table.classList.toggle("open", open)
    open ? (table.tabIndex = 0) : table.removeAttribute("tabindex")
  }
  let words = ["", "", ""], timer, written
  const write = () => {
    const [name, description, numbers] = words
    for (const stop of allInside(card, PLOT_TAB_STOP)) Object.assign(stop, {role: "img", ariaLabel: name, ariaDescription: description})
    if (numbers !== written) table.innerHTML = written = numbers
    table.ariaLabel = name
    toggle.hidden = table.hidden = !numbers
  }
  const describe = (...latest) => {
    const isOpen = toggle.ariaExpanded == "true", isFirst = written === undefined
    words = latest
    clearTimeout(timer)
    isOpen || isFirst ? write() : (timer = setTimeout(write, REST_MS))
  }
  for (const type of [PLOT_RESIZED, "focusin"]) card.addEventListener(type, write)
  show(false)
  toggle.hidden = table.hidden = true
  return {describe, toggle, table}
}

// Announces the readout, or else the first plot's description, after a slider or a value has been used.
function announceRests() {
  const region = element("div", {ariaLive: "polite", ariaAtomic: true, style: UNSEEN})
  document.body.append(region)
  const first = (selector) => allInside(document.body, selector).find((node) => node.checkVisibility())
  const isControl = (node) => node.matches?.(".noUi-target, .setting, [data-values]")
  let timer
  // A server's answer may come late, so the text is read a few times.
  const listen = (times) => (timer = setTimeout(() => {
    const text = first(".readout")?.innerText.replace(/\s+/g, " ") ?? first(PLOT_TAB_STOP)?.ariaDescription ?? ""
    if (text != region.textContent) region.textContent = text
    if (times) listen(times - 1)
  }, 1.5 * REST_MS))
  for (const type of ["keydown", "pointerdown", "keyup", "pointerup", "click", "input"]) {
    addEventListener(type, (event) => {
      if (event.key == "Tab" || !event.composedPath().some(isControl)) return
      clearTimeout(timer)
      if (!type.endsWith("down") && (type != "input" || !event.composedPath()[0].matches(":active"))) listen(3)
    }, true)
  }
}
