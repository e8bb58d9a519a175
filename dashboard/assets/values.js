// Passes on the settings of each value that is clicked in a lesson's text.
function onValueClick(text, set) {
  text.onclick = ({target}) => {
    const value = target.closest("[data-values]")
    if (!value) return
    set(value.dataset.values)
    // On a phone the plots stand below the text.
    if (text.offsetWidth > 0.85 * innerWidth) value.scrollIntoView({block: "start", behavior: "smooth"})
  }
}
