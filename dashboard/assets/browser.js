function save(name, blob) {
  const link = element("a", {href: URL.createObjectURL(blob), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

function banner(role, className, label, action) {
  const text = element("span")
  const box = element("div", {className, role, hidden: true}, text)
  box.append(button(label, () => action(box)))
  let timer
  box.show = (words, seconds) => {
    clearTimeout(timer)
    box.hidden = !words
    text.textContent = words
    if (seconds) timer = setTimeout(() => (box.hidden = true), 1000 * seconds)
  }
  return box
}

// Tells the server when a drag of a slider or a plot starts and ends, so that axes stay still
// during it.
function reportDrags(model) {
  let holding = false
  const report = (now) => holding != now && model.send_msg({dragging: (holding = now)})
  const holds = (node) => node.matches?.('.noUi-target, [data-touch="all"]')
  addEventListener("pointerdown", (event) => report(event.composedPath().some(holds)), true)
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => report(false), true)
}

export function render({model, view}) {
  const notice = banner("status", "notice", "Dismiss", (box) => (box.hidden = true))
  if (model.opening_notice) notice.show(model.opening_notice)

  const address = (query = model.query) => new URL(`?${query}`, model.owns_page ? location.href : "http://localhost:5006/").href
  const keepInHistory = model.owns_page ? followHistory(model) : () => {}
  if (model.owns_page) {
    const title = document.title, retitle = () => (document.title = model.place ? `${model.place} – esn2` : title)
    model.on("place", retitle)
    retitle()
    keepOwnSettings(model)
    announceRests()
  }

  const lost = banner("alert", "notice lost", "Reload", () => location.assign(address()))
  const asking = []
  onConnectionLost(view, () => {
    lost.show("The connection to the server is lost, so the plots no longer follow the sliders. " +
      "Once the server is running, reload the page. Your settings are kept, but you must upload any file again.")
    for (const answer of asking.splice(0)) answer(model.query)
  })

  // A value that was just typed may still be on its way, so the server is asked for the link. It is
  // asked twice, because it applies a widget's value just after a message that arrives with it.
  const askQuery = () => (lost.hidden ? new Promise((answer) => (asking.push(answer), model.send_msg({link: true}))) : model.query)
  const settledAddress = async () => (await askQuery(), address(await askQuery()))

  const copy = button("Copy link", async () => {
    const link = settledAddress()
    try {
      // The writing must start during the click, and may wait for its text.
      const text = link.then((href) => new Blob([href], {type: "text/plain"}))
      await navigator.clipboard.write([new ClipboardItem({"text/plain": text})])
    } catch {
      // The clipboard API needs HTTPS, which a classroom server seldom has.
      const field = element("textarea", {value: await link})
      document.body.append(field)
      field.select()
      const copied = document.execCommand("copy")
      field.remove()
      copy.focus()
      if (!copied) return notice.show(`The browser refused to copy. The link is ${field.value}`)
    }
    notice.show("Link copied.", 3)
  })

  const input = element("input", {type: "file", accept: ".json", hidden: true, className: "saved"})
  input.onchange = async () => {
    const [file] = input.files
    if (file) keepInHistory()
    if (file) model.send_msg({load: await file.slice(0, model.largest_load + 1).text()})
    input.value = ""
  }
  const menu = dropdown("Export", "Export or load"), load = button("Load a saved JSON…", () => input.click())
  const offer = () => {
    const choices = model.exports.map(([format, label]) => button(label, () => model.send_msg({export: format})))
    menu.lastChild.replaceChildren(...choices, load)
  }
  model.on("exports", offer)
  offer()

  const row = element("div", {className: "row"}, copy, menu, input, notice, lost)
  model.on("msg:custom", (message) => {
    if (message.query) asking.shift()?.(message.query)
    else if (message.demo) row.appendChild(demoDialog(message.demo, (demo) => model.send_msg({demo}))).showModal()
    else if ("notice" in message) notice.show(message.notice, message.seconds)
    else if (message.base64) save(message.file, new Blob([Uint8Array.from(atob(message.base64), (c) => c.charCodeAt(0))]))
    else save(message.file, new Blob([message.text]))
  })
  reportDrags(model)
  mendBokeh()
  document.getElementById("loading")?.remove()
  return row
}
