// The player's sliders. Each stands on one of its recorded stops, and never between two.
const GLIDE = {frames: 14, ms: 40}
const SWEEP_MS = 6000 // from one end of a track to the other

function playerSliders({sliders, plays}, moved) {
  const stops = sliders.map(({start}) => start), inputs = [], outputs = [], playButtons = []
  let timer, playing = -1, targets = []

  function put(wanted) {
    wanted.forEach((stop, i) => {
      inputs[i].value = stops[i] = stop
      inputs[i].setAttribute("aria-valuetext", (outputs[i].textContent = sliders[i].texts[stop]))
    })
  }

  function markPlaying(row) {
    playing = row
    playButtons.forEach((play, i) => {
      play.textContent = i == row ? "Stop" : "Play"
      play.ariaLabel = `${play.textContent} ${sliders[i].title.split(" ")[0]}`
    })
  }

  function halt() {
    clearInterval(timer)
    targets = []
    markPlaying(-1)
  }

  // Each frame gives every slider's stop.
  function animate(frames, ms) {
    halt()
    timer = setInterval(() => {
      put(frames.shift())
      moved()
      if (!frames.length) halt()
    }, ms)
  }

  // Down to the first stop, up to the last and back, as on the served page.
  function sweep(row) {
    if (row == playing) return halt()
    const last = sliders[row].texts.length - 1, frames = []
    let stop = stops[row]
    for (const end of [0, last, stop]) {
      while (stop != end) frames.push(stops.with(row, (stop += Math.sign(end - stop))))
    }
    animate(frames, Math.min(SWEEP_MS / last, 400))
    markPlaying(row)
  }

  // A null leaves that slider alone, or lets it finish an earlier glide.
  function glide(wanted) {
    const ends = wanted.map((stop, i) => stop ?? targets[i] ?? stops[i])
    const count = matchMedia("(prefers-reduced-motion)").matches ? 1 : GLIDE.frames
    const frames = Array.from({length: count}, (_, frame) =>
      stops.map((stop, i) => Math.round(stop + ((ends[i] - stop) * (frame + 1)) / count)))
    animate(frames, GLIDE.ms)
    targets = ends
  }

  function reset() {
    halt()
    put(sliders.map(({start}) => start))
  }

  const rows = sliders.map(({title, hue, texts, zero}, i) => {
    const [symbol, ...meaning] = title.split(" ")
    const input = (inputs[i] = element("input", {type: "range", max: texts.length - 1, ariaLabel: title}))
    input.oninput = () => {
      halt()
      put(stops.with(i, input.valueAsNumber))
      moved()
    }
    const track = element("div", {className: "track"}, element("div", {className: "contained"}, input))
    if (zero != null) track.style.setProperty("--zero", zero / input.max)
    track.classList.toggle("marked", zero != null)
    const value = element("span", {className: "stop", ariaHidden: true}, (outputs[i] = element("span", {className: "contained"})))
    value.style.setProperty("--length", Math.max(...sliders.flatMap(({texts}) => texts.map((text) => text.length))))
    return element(
      "div", {className: `setting ${hue}`},
      element("b", {ariaHidden: true}, symbol), element("span", {className: "meaning", ariaHidden: true}, meaning.join(" ")),
      track, value, plays ? (playButtons[i] = button("", () => sweep(i))) : "",
    )
  })
  reset()
  const table = styled("fill", ["sidebar.css"], element("div", {className: "table few"}, ...rows))
  return {pane: rows.length ? box("controls framed", table) : "", stops, glide, reset, halt}
}
