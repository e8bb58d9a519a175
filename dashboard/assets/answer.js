// Checks what is typed in the answer boxes under `root`, also in those that are added later.
function checkAnswers(root) {
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
  // A comma before three digits separates thousands, as it does everywhere on the page.
  const WRITINGS = [
    [/^(\d+\.?\d*|\.\d+)$/, (digits) => digits],
    [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, (digits) => digits.replaceAll(",", "")],
    [/^[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$/, (digits) => digits.replace(/[ '’]/g, "").replace(",", ".")],
    [/^(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+$|^[1-9]\d{0,2}(\.\d{3}){2,}$/, (digits) => digits.replaceAll(".", "").replace(",", ".")],
  ]

  // NaN for anything that is not one number.
  function numberIn(typed, isShare) {
    const text = typed
      .replace(/[⁻⁺]?[⁰¹²³⁴-⁹]+/, (power) => `^${power.replace(/[^⁻⁺]/g, (digit) => RAISED.indexOf(digit))}`)
      .normalize("NFKC").replace(/[−–]/g, "-").replace(/\s+/g, " ").trim()
      .replace(/^([+-]?) ?10 ?(\^|\*\*)/, "$1 1×10^")
      .replace(/ ?[×x*·⋅] ?10 ?(?:\^|\*\*) ?(?:[({]([+-]?\d+)[)}]|([+-]?\d+))/i, "e$1$2")
    const [, sign, digits, power, percent] = text.match(/^([+-]?) ?([\d.,'’ ]+?)(?: ?e([+-]?\d{1,4}))? ?(%?)$/i) ?? []
    const plain = digits && WRITINGS.find(([form]) => form.test(digits))?.[1](digits)
    if (!plain || (percent && !isShare)) return NaN
    const scaled = (shift) => Number(`${sign}${plain}e${Number(power ?? 0) + shift}`)
    // No share is above 1, so a larger number is a percentage.
    return percent || (isShare && scaled(0) > 1) ? scaled(-2) : scaled(0)
  }

  function say(box, outcome, words) {
    box.dataset.outcome = outcome
    box.querySelector("output").textContent = words
  }

  function check(box) {
    const isShare = "share" in box.dataset, [low, high] = [box.dataset.low, box.dataset.high].map(Number)
    const typed = box.querySelector("input").value, value = numberIn(typed, isShare)
    // The ends count as right, although they were rounded to binary.
    const slack = 1e-12 * Math.max(Math.abs(low), Math.abs(high))
    const isRight = (number) => low - slack <= number && number <= high + slack
    // In much of the world, 1,234 and 1.234 mean each other's number.
    const swapped = numberIn(typed.replace(/[.,]/g, (mark) => (mark == "." ? "," : ".")), isShare)
    const advice = isRight(swapped) ? " Here a point marks decimals, and a comma thousands." : ""
    if (Number.isNaN(value)) say(box, "unread", "Not a number.")
    else if (isRight(value)) say(box, "right", "Right.")
    else if (value < low) say(box, "low", `Too low.${advice}`)
    else say(box, "high", `Too high.${advice}`)
  }

  const on = (type, part, act) => root.addEventListener(type, (event) => {
    if (event.target.matches?.(`.answer ${part}`)) act(event.target.closest(".answer"), event)
  })
  on("click", "button", check)
  on("keydown", "input", (box, {key, isComposing}) => key == "Enter" && !isComposing && check(box))
  on("input", "input", (box) => box.dataset.outcome && say(box, "", box.querySelector("output").dataset.hint))
}
