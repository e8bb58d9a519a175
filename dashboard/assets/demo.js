// Asks for the plots and the sliders of an interactive file, and passes them to `save`.
function demoDialog({plots, readout, most, sliders, slider, warning}, save) {
  const boxes = plots.map(([value, , checked]) => element("input", {type: "checkbox", value, checked}))
  const ticked = () => boxes.filter(({checked}) => checked).map(({value}) => value)
  const selects = [[], [["", "None"]]].map((first) =>
    element("select", {}, ...[...first, ...sliders].map(([name, title]) => new Option(title, name))))
  selects[0].value = slider
  const note = element("p", {role: "status"})
  const submit = button("Save", () => {
    save({plots: ticked(), vary: selects.map(({value}) => value).filter(Boolean)})
    dialog.close()
  })
  const dialog = element(
    "dialog", {ariaLabel: "Interactive file", onclose: () => dialog.remove()},
    element("h2", {}, "Interactive file"),
    element("p", {}, "One HTML file with these plots at the present settings. It needs no server, and can sit in a slide."),
    element("fieldset", {}, element("legend", {}, "Plots"), ...boxes.map((box, i) => element("label", {}, box, plots[i][1]))),
    ...selects.map((select, i) => element("label", {className: "choice"}, element("b", {}, i ? "Second slider" : "Slider"), select)),
    note,
    element("div", {className: "row"}, button("Cancel", () => dialog.close()), submit),
  )
  dialog.onchange = () => {
    const count = ticked().filter((name) => name != readout).length
    const problem = count < 1 || count > most ? `Tick from 1 to ${most} plots.` : selects[0].value == selects[1].value && "Choose two different sliders."
    submit.disabled = Boolean(problem)
    note.textContent = problem || (plots.some(([name, , , holdsData]) => holdsData && ticked().includes(name)) ? warning : "")
  }
  dialog.onchange()
  // Escape must close the dialog alone, and not also shrink an enlarged card.
  dialog.onkeydown = (event) => event.stopPropagation()
  return dialog
}
