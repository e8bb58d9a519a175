function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties)
  node.append(...children)
  return node
}

// A disclosure that closes on Escape, on a choice, and on a click or focus elsewhere.
function dropdown(label, name, ...contents) {
  const summary = element("summary", {ariaLabel: name, title: name}, label)
  const details = element("details", {}, summary, element("div", {}, ...contents))
  const close = () => {
    details.open = false
    summary.focus()
  }
  details.addEventListener("keydown", (event) => {
    if (event.key != "Escape" || !details.open) return
    event.stopPropagation()
    close()
  })
  details.addEventListener("click", (event) => event.target.tagName == "BUTTON" && close())
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => {
      if (!event.composedPath().includes(details)) details.open = false
    })
  }
  return details
}

const button = (label, onclick) => element("button", {type: "button", onclick}, label)
const named = (name, node) => Object.assign(node, {ariaLabel: name, title: name})
