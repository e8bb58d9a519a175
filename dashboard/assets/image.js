const SVG = "http://www.w3.org/2000/svg"
const PNG_SCALE = 4

function shape(tag, attributes, ...children) {
  const node = document.createElementNS(SVG, tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.append(...children)
  return node
}

// The plot as the browser draws it, with its title above and its legend below.
function drawing({figure, title, legend, font, size, ink, ground}) {
  const drawn = figureAsSvg(figure)
  const plot = new DOMParser().parseFromString(drawn.svg, "image/svg+xml")
  const ruler = document.createElement("canvas").getContext("2d")
  const measure = (text, style) => ((ruler.font = `${style} ${font}`), ruler.measureText(text).width)
  const margin = size, top = 2.4 * size, small = 0.9 * size
  const width = Math.max(drawn.width, measure(title, `bold ${size}px`) + 2 * margin)
  const parts = [
    shape("text", {x: margin, y: 1.6 * size, "font-size": size, "font-weight": "bold", fill: ink}, title),
    shape("g", {transform: `translate(0 ${top})`}, plot.documentElement),
  ]
  let x = margin, y = top + drawn.height + size
  const advance = (length) => {
    if (x > margin && x + length > width - margin) [x, y] = [margin, y + 1.4 * size]
    return (x += length) - length
  }
  for (const [swatch, label] of legend) {
    if (swatch) {
      const left = advance(26 + measure(label, `${small}px`) + size)
      const mark = shape("g", {transform: `translate(${left} ${y - 10})`})
      mark.innerHTML = swatch
      parts.push(mark, shape("text", {x: left + 26, y, "font-size": small, fill: ink}, label))
    } else {
      for (const word of label.split(" ")) {
        const left = advance(measure(`${word} `, `${small}px`))
        parts.push(shape("text", {x: left, y, "font-size": small, fill: ink}, word))
      }
      x += size
    }
  }
  const height = y + size
  const backdrop = shape("rect", {width, height, fill: ground})
  const whole = shape("svg", {width, height, viewBox: `0 0 ${width} ${height}`, "font-family": font}, backdrop, ...parts)
  return new Blob([new XMLSerializer().serializeToString(whole)], {type: "image/svg+xml"})
}

async function imageBlob(request) {
  const vector = drawing(request)
  if (request.format == "svg") return vector
  const image = element("img", {src: URL.createObjectURL(vector)})
  await image.decode()
  const canvas = element("canvas", {width: PNG_SCALE * image.width, height: PNG_SCALE * image.height})
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  URL.revokeObjectURL(image.src)
  return new Promise((resolve) => canvas.toBlob(resolve))
}
