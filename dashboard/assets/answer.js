// Reads and checks a typed answer. The text is matched against patterns, and never evaluated.
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
// A comma before three digits separates thousands, as it does everywhere on the page.
const WRITINGS = [
  [/^(\d+\.?\d*|\.\d+)$/, (digits) => digits],
  [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, (digits) => digits.replaceAll(",", "")],
  [/^[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$/, (digits) => digits.replace(/[ '’]/g, "").replace(",", ".")],
  [/^(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+$|^[1-9]\d{0,2}(\.\d{3}){2,}$/, (digits) => digits.replaceAll(".", "").replace(",", ".")],
]
const POWERS = {"%": -2, percent: -2, "per cent": -2, hundred: 2, k: 3, thousand: 3, m: 6, million: 6, bn: 9, billion: 9}
const ONE_NUMBER = new RegExp(`^([+-]?) ?([\\d.,'’ ]+?)(?: ?e([+-]?\\d{1,4}))? ?(${Object.keys(POWERS).join("|")})?$`)
const LEADING_WORDS = /^((answer:|about|around|roughly|approximately|approx\.?|nearly|almost|only|by|a factor of|[~≈]|n? ?=) ?)+/
const UNITS = ["observation", "obs", "row", "sample", "farm", "dot", "time", "fold", "x", "×"]

// NaN for anything that is not one number.
function numberIn(text) {
  const joined = text.trim()
    .replace(/^([+-]?) ?10 ?(\^|\*\*)/, "$1 1×10^")
    .replace(/ ?[×x*·⋅] ?10 ?(?:\^|\*\*) ?(?:[({]([+-]?\d+)[)}]|([+-]?\d+))/, "e$1$2")
  const [, sign, digits, power, word] = joined.match(ONE_NUMBER) ?? []
  const plain = digits && WRITINGS.find(([form]) => form.test(digits))?.[1](digits)
  return plain ? Number(`${sign}${plain}e${Number(power ?? 0) + (POWERS[word] ?? 0)}`) : NaN
}

// The values that the text may mean. A bare number of 1 or less may be a share or its percentage.
function readings(typed, isShare, ownUnit) {
  const units = [...UNITS, ownUnit].filter(Boolean).join("|")
  const text = typed
    .replace(/[⁻⁺]?[⁰¹²³⁴-⁹]+/, (power) => `^${power.replace(/[^⁻⁺]/g, (digit) => RAISED.indexOf(digit))}`)
    .normalize("NFKC").toLowerCase().replace(/[−–]/g, "-").replace(/\s+/g, " ").trim()
    .replace(LEADING_WORDS, "").replace(/[.!?]$/, "").replace(new RegExp(`[ -]?(${units})s?$`), "")
  const parts = text.split(/[/⁄]| (?:out of|of|in) /)
  // The whole of a fraction may have a word such as "million", but 20% of 50 is no fraction.
  if (parts.length > 1) return parts.length == 2 && !/%|cent/.test(text) && numberIn(parts[1]) ? [numberIn(parts[0]) / numberIn(parts[1])] : [NaN]
  const value = numberIn(text), percentage = numberIn(`${text}%`)
  if (!isShare || Number.isNaN(percentage)) return [value]
  return Math.abs(value) > 1 ? [percentage] : [value, percentage]
}

function written(value) {
  const size = Math.abs(value), rounded = Number(value.toPrecision(6))
  const isPlain = size == 0 || (size >= 1e-4 && size < 1e12)
  const text = isPlain ? rounded.toLocaleString("en-US", {maximumSignificantDigits: 6}) : rounded.toExponential()
  return text.replace("e+", "e").replace(/^-/, "−")
}

function sayOutcome(box, outcome, words) {
  box.dataset.outcome = outcome
  box.querySelector("output").textContent = words
}

function checkAnswer(box) {
  const isShare = "share" in box.dataset, [low, high] = [box.dataset.low, box.dataset.high].map(Number)
  const typed = box.querySelector("input").value.trim()
  // The ends count as right, although they were rounded to binary.
  const slack = 1e-12 * Math.max(Math.abs(low), Math.abs(high))
  const isRight = (number) => low - slack <= number && number <= high + slack
  const distance = (number) => (isRight(number) ? -1 : Math.abs(Math.log(Math.abs((2 * number) / (low + high)))))
  const nearest = (text) => readings(text, isShare, box.dataset.unit).reduce((a, b) => (distance(b) < distance(a) ? b : a))
  const value = nearest(typed)
  if (Number.isNaN(value)) return sayOutcome(box, "unread", `Not read. Type one number, such as ${isShare ? "35% or 7/20" : "1,200 or 0.35"}.`)
  const outcome = isRight(value) ? "right" : value < low ? "low" : "high"
  const shown = isShare ? `${written(100 * value)}%` : written(value)
  const isAsTyped = [shown, shown.replaceAll(",", "")].includes(typed.replace(/^-/, "−"))
  // In much of the world, 1,234 and 1.234 mean each other's number.
  const swapped = nearest(typed.replace(/[.,](?=\d)/g, (mark) => (mark == "." ? "," : ".")))
  const advice = !isRight(value) && isRight(swapped) ? " Here a point marks decimals, and a comma thousands." : ""
  sayOutcome(box, outcome, `${{right: "Right.", low: "Too low.", high: "Too high."}[outcome]}${advice}${isAsTyped ? "" : ` Read as ${shown}.`}`)
  box.dispatchEvent(new Event("checked"))
}

// Serves the answer boxes under `root`, also those that are added later.
function checkAnswers(root) {
  const on = (type, part, act) => root.addEventListener(type, (event) => {
    if (event.target.matches?.(`.answer ${part}`)) act(event.target.closest(".answer"), event)
  })
  on("click", "button", checkAnswer)
  on("keydown", "input", (box, {key, isComposing}) => key == "Enter" && !isComposing && checkAnswer(box))
  on("input", "input", (box) => box.dataset.outcome && sayOutcome(box, "", box.querySelector("output").dataset.hint))
}
