// Reads what recording/packing.py wrote.
async function unsqueezed(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i)
  // In a sandboxed frame a blob cannot be read, so the bytes go straight into the stream.
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))
  return new Uint8Array(await new Response(stream).arrayBuffer())
}

// Undoes the rearranging of one block of `count` numbers, each of `size` bytes.
function restoredBlock(planes, count, size) {
  const bytes = new Uint8Array(count * size), words = new Uint32Array(bytes.buffer), back = size / 4
  for (let plane = 0; plane < size; plane++) {
    for (let i = 0; i < count; i++) bytes[i * size + plane] = planes[plane * count + i]
  }
  for (const _ of ["second differences", "first differences"]) {
    for (let i = back; i < words.length; i++) words[i] += words[i - back]
  }
  return size == 4 ? new Float32Array(bytes.buffer) : new Float64Array(bytes.buffer)
}

// A part that was stored once is one object, so `===` tells whether it has changed.
async function unpacked(text) {
  const bytes = await unsqueezed(text)
  let offset = 4 + new DataView(bytes.buffer).getUint32(0, true)
  const {root, nodes, arrays} = JSON.parse(new TextDecoder().decode(bytes.subarray(4, offset)))
  const blocks = {}, taken = {4: 0, 8: 0}
  for (const size of [4, 8]) {
    const count = arrays.reduce((sum, [own, length]) => sum + (own == size ? length : 0), 0)
    blocks[size] = restoredBlock(bytes.subarray(offset, (offset += count * size)), count, size)
  }
  const typed = arrays.map(([size, length]) => blocks[size].slice(taken[size], (taken[size] += length)))
  const part = (number) => (number < 0 ? typed[-1 - number] : nodes[number])
  // A node refers only to earlier ones.
  nodes.forEach((node, i) => {
    if (Array.isArray(node)) nodes[i] = node.map(part)
    else if (node && typeof node == "object") for (const name in node) node[name] = part(node[name])
  })
  return part(root)
}
