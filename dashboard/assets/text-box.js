// A text box whose value belongs to the server. Enter, or leaving the box, commits what was typed.
// The server's text is not shown while the visitor edits, or while a commit awaits its answer.
function textBox(commit) {
  const input = element("input", {type: "text", maxLength: 400, autocomplete: "off", spellcheck: false})
  let text = "", edited = false, unanswered = 0
  const show = (newest) => {
    text = newest
    if (edited || unanswered || input.value == text) return
    // Tab selects the whole text, so that typing replaces it. A new text must stay selected.
    const selected = input.matches(":focus") && input.selectionEnd - input.selectionStart == input.value.length
    input.value = text
    if (selected) input.select()
  }
  const finish = () => {
    if (!edited) return
    edited = false
    unanswered++
    commit(input.value)
  }
  input.oninput = () => (edited = true)
  input.onblur = finish
  input.addEventListener("keydown", ({key, isComposing}) => key == "Enter" && !isComposing && finish())
  const answered = (newest) => {
    unanswered = Math.max(unanswered - 1, 0) // a notebook may show one box in two places
    show(newest)
  }
  return {input, show, answered}
}
