const STEP = 2 // the zoom factor of a button or a key
const CLICK_TOLERANCE = 5 // pixels that the pointer may move before a click becomes a drag
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]}

// Sends one message at a time. Waiting messages of the same kind are merged, so that they do not
// pile up.
function pacer(model) {
  const waiting = []
  let busy = false
  const next = () => {
    busy = waiting.length > 0
    if (busy) model.send_msg({gesture: waiting.shift()})
  }
  model.on("msg:custom", ({done}) => done && requestAnimationFrame(next))
  return (message) => {
    const last = waiting.at(-1)
    if (last?.drag && message.drag) last.drag = message.drag
    else if (last?.step && message.step) last.step *= message.step
    else if (last?.shift && message.shift) {
      last.shift = last.shift.map((share, i) => share + last.scale * message.shift[i])
      last.scale *= message.scale
    } else waiting.push(message)
    if (!busy) next()
  }
}

function pageScrolls(node) {
  for (; node; node = node.parentElement ?? node.getRootNode().host) {
    const scrolls = node == document.scrollingElement || /auto|scroll/.test(getComputedStyle(node).overflowY)
    if (scrolls && node.scrollHeight > node.clientHeight + 1) return true
  }
  return false
}

function watchPointers(area, model, locate, send, used) {
  const pointers = new Map()
  let moving = false
  const onPlot = (event) => event.composedPath().some((node) => node.matches?.(".bk-Figure")) && locate(event)?.inside
  // Pans and zooms so that what was under `from` is under `to`. The shift is a fraction of the
  // current view.
  const moveView = (from, to, scale) => {
    const [before, after] = [locate(from), locate(to)]
    if (before && model.zoomable) send({scale, shift: before.share.map((share, i) => share - scale * after.share[i])})
  }
  const middle = (a, b) => ({x: (a.x + b.x) / 2, y: (a.y + b.y) / 2})
  const distance = (a, b) => Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1)

  area.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) pointers.clear()
    if (event.button == 2 || !onPlot(event)) return
    const pans = !model.draggable || event.shiftKey || event.button == 1
    pointers.set(event.pointerId, {x: event.x, y: event.y, pans})
    moving = pointers.size > 1
    if (moving) for (const pointer of pointers.values()) pointer.pans = true
  }, true)
  area.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId)
    if (!last || !event.buttons || !(moving ||= distance(last, event) > CLICK_TOLERANCE)) return
    const now = {...last, x: event.x, y: event.y}
    const other = [...pointers.values()].find((pointer) => pointer != last)
    pointers.set(event.pointerId, now)
    if (other) moveView(middle(last, other), middle(now, other), distance(last, other) / distance(now, other))
    else if (last.pans) moveView(last, now, 1)
    else send({drag: locate(now).value})
  }, true)
  for (const type of ["pointerup", "pointercancel"]) {
    area.addEventListener(type, (event) => pointers.delete(event.pointerId) && used(), true)
  }
  // A pinch on a touchpad arrives as the wheel with Ctrl.
  area.addEventListener("wheel", (event) => {
    if (!model.zoomable || !onPlot(event)) return
    if (!event.ctrlKey && !event.metaKey && pageScrolls(area)) return
    event.preventDefault()
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1)
    if (pixels) moveView(event, event, STEP ** Math.max(-1, Math.min(pixels / 200, 1)))
  }, {capture: true, passive: false})
}

// The zoom buttons, which also take the keys once the plot has been clicked.
function zoomControls(model, view, card) {
  const send = pacer(model)
  const actions = {"+": {step: 1 / STEP}, "-": {step: STEP}, 0: {reset: true}}
  const control = (label, name, key) =>
    Object.assign(button(label, () => send({...actions[key]})), {ariaLabel: name, title: `${name} (${key}). Arrow keys pan.`})
  const reset = control("↺", "Reset zoom", "0")
  const controls = element("div", {className: "zoom", tabIndex: -1, role: "group", ariaLabel: "Zoom"}, reset, control("−", "Zoom out", "-"), control("+", "Zoom in", "+"))
  controls.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key]
    const action = arrow ? {scale: 1, shift: arrow.map((sign) => sign / 10)} : actions[event.key == "=" ? "+" : event.key]
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return
    event.preventDefault()
    send({...action})
  })
  watchPointers(card, model, (pointer) => placeInPlot(view, pointer), send, () => controls.focus({preventScroll: true}))

  const update = () => {
    controls.hidden = !model.zoomable
    reset.ariaDisabled = !model.zoomed
    // Until it is zoomed, a finger may scroll the page across the plot.
    card.dataset.touch = model.draggable || model.zoomed ? "all" : model.zoomable ? "sideways" : ""
  }
  model.on(["zoomable", "zoomed"], update)
  update()
  return controls
}
