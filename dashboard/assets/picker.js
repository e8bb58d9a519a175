// One large message would close the socket, so a file is sent in pieces as the server asks.
const PIECE = 256 * 1024

const base64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(reader.result.split(",").pop())
    reader.onerror = reject
    reader.readAsDataURL(blob)
  })

export function render({model}) {
  let file
  // No `accept` filter: the content decides the format, and data files can have any extension.
  const input = element("input", {type: "file", hidden: true, className: "sample"})
  input.onchange = () => {
    if (!input.files.length) return
    file = input.files[0]
    model.send_msg({name: file.name, size: file.size})
    input.value = ""
  }
  model.on("msg:custom", ({offset}) =>
    base64(file.slice(offset, offset + PIECE)).then(
      (piece) => model.send_msg({offset, piece}),
      () => model.send_msg({unreadable: true}),
    ),
  )
  const choose = button("Choose a file…", () => input.click())
  choose.title = "Delimited text, a workbook (xlsx, xlsb, xls, ods) or a Stata file (dta). It may be compressed with gzip or zip."
  return element("div", {}, choose, input)
}
