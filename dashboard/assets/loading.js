// Says why the page has not appeared yet. The page removes #loading once it is drawn.
function explainDelay(asksStatus) {
  const INTERVAL = 1000, PATIENCE = 10 // in intervals
  const flag = `--allow-websocket-origin ${location.host}`

  async function reason(tries) {
    if (!asksStatus) {
      return tries > PATIENCE && `If this message stays, the server may not allow the name ${location.host}. Start it with ${flag}`
    }
    const {allowed, waiting} = await (await fetch(`status?host=${encodeURIComponent(location.host)}`)).json()
    if (!allowed) {
      return `This server does not allow the name ${location.host}. Use the link that it printed, or start it again with ${flag}`
    }
    if (waiting) return "Many pages are opening at once, and yours is in the queue. There is no need to reload."
    return tries > PATIENCE && "The server answers, but the page has not arrived. The network may be slow, or a proxy may block WebSockets."
  }

  async function check(tries) {
    if (!document.getElementById("loading")) return
    const text = await reason(tries).catch(() => "The server does not answer.")
    const line = document.getElementById("delay")
    if (line && text) line.textContent = text
    setTimeout(check, INTERVAL, tries + 1)
  }
  addEventListener("DOMContentLoaded", () => setTimeout(check, INTERVAL, 1))
}
