// Browsers limit how often a page may rewrite its address.
const ADDRESS_INTERVAL = 350
// With the view, these link keys say where the visitor is. Only a change of them adds history.
const PLACE_KEYS = {learn: ["lesson", "step"], singularity: ["singularity_part"], data: ["data_part"]}

function placeOf(query) {
  const keys = new URLSearchParams(query), view = keys.get("view")
  return [view, ...(PLACE_KEYS[view] ?? []).map((key) => keys.get(key))].join()
}

// Keeps the address in step with the state, and the state in step with Back and Forward. It returns
// a function after which the next change adds history, wherever the visitor is.
function followHistory(model) {
  let query = model.query, timer, returns = 0, keep = false
  const stop = () => (timer = clearTimeout(timer))
  const write = () => {
    stop()
    history.replaceState(null, "", `?${query}`)
  }
  model.on("query", () => {
    if (model.returns != returns) return  // it was sent before the server handled Back or Forward
    if (keep || placeOf(model.query) != placeOf(query)) {
      keep = false
      write()
      history.pushState(null, "", `?${model.query}`)
    } else timer ??= setTimeout(write, ADDRESS_INTERVAL)
    query = model.query
  })
  model.on("returns", () => {
    if (model.returns != returns) return
    query = model.query
    write()
  })
  addEventListener("popstate", () => {
    stop()
    model.send_msg({returned: location.search, count: ++returns})
  })
  write()
  return () => (keep = true)
}

// In Learn the address holds the lesson's settings, so session storage keeps the visitor's own
// across a reload.
function keepOwnSettings(model) {
  const key = `esn2 ${location.pathname}`
  const stored = (use) => {
    try {
      return use(sessionStorage)
    } catch {}  // if storage is forbidden, the settings are just not kept
  }
  const keep = () => stored((tab) => (model.own_query ? tab.setItem(key, model.own_query) : tab.removeItem(key)))
  const own = stored((tab) => tab.getItem(key))
  if (own && new URLSearchParams(model.query).get("view") == "learn") model.send_msg({own})
  else keep()
  model.on("own_query", keep)
}
