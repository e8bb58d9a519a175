// The served page's style sheets are written for shadow roots, so the player builds the same ones.
const PAGE = JSON.parse(document.getElementById("page").textContent)
const BASE = `:host { position: relative; display: flex; flex-direction: column; }
:host, * { box-sizing: border-box; }
button, summary, input, .switch { box-sizing: border-box; }`
const parsedSheets = new Map()

function sheet(name) {
  if (!parsedSheets.has(name)) {
    parsedSheets.set(name, new CSSStyleSheet())
    parsedSheets.get(name).replaceSync(PAGE.sheets[name] ?? BASE)
  }
  return parsedSheets.get(name)
}

function styled(className, sheets, ...children) {
  const host = element("div", {className})
  host.attachShadow({mode: "open"}).append(...children)
  host.shadowRoot.adoptedStyleSheets = ["base", ...sheets, "player.css"].map(sheet)
  return host
}

// A container, like `box` in components/layout.py.
const box = (className, ...children) => styled(className, ["layout.css", "lesson.css"], ...children)

// A pane of the recording's own HTML, like `markup` there.
function markup(className, ...sheets) {
  const inside = element("div"), pane = styled(className, ["text.css", ...sheets], inside)
  let shown
  pane.show = (html) => html === shown || (inside.innerHTML = shown = html)
  return pane
}

const buttons = (className, ...children) => styled(className, ["menu.css"], element("div", {className: "row"}, ...children))
