const KEYS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]}
const numbers = (text) => text.split(",").map(Number)

// Where the pointer is on a sketch's axes.
function placeOf(event, sketch) {
  const [left, bottom, right, top] = numbers(sketch.dataset.box)
  const frame = sketch.querySelector(".frame").getBoundingClientRect()
  return [
    left + (right - left) * (event.clientX - frame.left) / frame.width,
    top - (top - bottom) * (event.clientY - frame.top) / frame.height,
  ]
}

// Scroll to a layout as soon as the server has added to it.
function revealOnceGrown(layout) {
  const before = layout.offsetHeight
  const observer = new ResizeObserver(() => {
    if (layout.offsetHeight < 2 * before) return
    observer.disconnect()
    layout.scrollIntoView({block: "nearest"})
  })
  observer.observe(layout)
}

export function render({model}) {
  const box = renderControls({model})
  const send = (action, place = []) => model.send_msg({action, value: place.join(",")})
  let dragged = null, latest = null, timer = null, keyed = null

  // The server draws, so a drag sends its newest place and no more than 25 a second.
  function flush() {
    if (latest) send(`move:${latest.name}`, latest.place)
    timer = latest ? setTimeout(flush, 40) : null
    latest = null
  }

  box.addEventListener("pointerdown", (event) => {
    const handle = event.target.closest(".handle")
    keyed = null
    if (!handle) return
    dragged = {name: handle.dataset.handle, sketch: handle.closest(".sketch")}
    box.setPointerCapture(event.pointerId)
  })
  box.addEventListener("pointermove", (event) => {
    if (!dragged) return
    latest = {name: dragged.name, place: placeOf(event, dragged.sketch)}
    if (timer == null) flush()
  })
  for (const end of ["pointerup", "pointercancel"])
    box.addEventListener(end, () => { dragged = null })

  box.addEventListener("focusin", ({target}) => {
    keyed = null
    if (target.matches(".handle")) send(`move:${target.dataset.handle}`)
  })
  box.addEventListener("click", (event) => {
    const {tap, reveal} = event.target.dataset
    if (reveal != null) revealOnceGrown(box.getRootNode().host.getRootNode().host)
    if (tap) send(tap, placeOf(event, event.target.closest(".sketch")))
  })
  box.addEventListener("keydown", (event) => {
    const handle = event.target.closest(".handle"), way = KEYS[event.key]
    if (handle && ["Delete", "Backspace"].includes(event.key)) send("remove")
    if (!handle || !way) return
    event.preventDefault()
    const corners = numbers(handle.closest(".sketch").dataset.box)
    // Presses in quick succession add up, although the server has not answered yet.
    const from = keyed && event.timeStamp - keyed.time < 400 ? keyed.place : numbers(handle.dataset.at)
    const step = (k) => Number(handle.dataset.step) || (corners[k + 2] - corners[k]) / 53
    keyed = {place: from.map((at, k) => at + way[k] * step(k)), time: event.timeStamp}
    send(`move:${handle.dataset.handle}`, keyed.place)
  })

  model.on("markup", () => typesetIn(box))
  typesetIn(box)
  return box
}
