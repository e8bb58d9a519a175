// Passes on the settings of each value that is clicked in a lesson's text.
function onValueClick(text, set) {
  text.onclick = (event) => {
    const value = event.target.closest("[data-values]")
    if (!value) return
    event.preventDefault() // a link to another step
    set(value.dataset.values)
    // On a phone the plots stand below the text.
    if (text.offsetWidth > 0.85 * innerWidth) value.scrollIntoView({block: "start", behavior: "smooth"})
  }
}
