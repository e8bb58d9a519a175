// A student's place, answers, opened reveals and theme. They stay in this browser, and are never sent.
// If storage is refused, they last only as long as the page.
function progressIn(course) {
  const key = `esn2 course ${course}`
  let kept = {steps: {}}, isStored = true
  const read = () => {
    try {
      if (isStored) kept = {steps: {}, ...JSON.parse(localStorage.getItem(key))}
    } catch {}
    return kept
  }
  // Returns whether the change was stored.
  const change = (edit) => {
    edit(read())
    try {
      localStorage.setItem(key, JSON.stringify(kept))
    } catch {
      isStored = false
    }
    return isStored
  }
  const note = (step, facts) => change(({steps}) => (steps[step] = {...steps[step], ...facts}))
  const forget = () => change((all) => Object.assign(all, {steps: {}, place: undefined}))

  // Restores what was done in the step that `text` has just been given, and notes what is done next.
  function resume(text, step) {
    const {typed = "", checked, revealed} = read().steps[step] ?? {}
    const box = text.querySelector(".answer"), reveal = text.querySelector("details")
    if (reveal) {
      reveal.open = revealed
      reveal.ontoggle = () => note(step, {revealed: reveal.open, ...(reveal.open && {done: true})})
    }
    if (!box) return
    const input = Object.assign(box.querySelector("input"), {value: typed})
    if (checked) checkAnswer(box)
    input.oninput = () => note(step, {typed: input.value, checked: false})
    box.addEventListener("checked", () => note(step, {checked: true, ...(box.dataset.outcome == "right" && {done: true})}))
  }
  return {read, change, note, forget, resume}
}

// Moves the focus to a step's title, which a screen reader then says, with the step's number.
function focusStep(text) {
  const title = text.querySelector("h2")
  Object.assign(title, {tabIndex: -1, ariaDescription: text.querySelector(".place").textContent}).focus({preventScroll: true})
}
