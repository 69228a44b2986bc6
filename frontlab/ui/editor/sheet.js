export function render({model}) {
  const box = document.createElement("div")
  box.className = "sheet"
  const draw = () => {
    const focused = box.getRootNode().activeElement?.dataset?.action
    box.innerHTML = model.markup
    if (focused) box.querySelector(`[data-action="${CSS.escape(focused)}"]`)?.focus()
    typesetIn(box)
  }
  const dim = () => box.classList.toggle("stale", model.stale)
  box.addEventListener("click", (event) => {
    const action = event.target.closest("button[data-action]")?.dataset.action
    if (action) model.send_msg({action})
  })
  box.addEventListener("change", ({target}) => {
    model.send_msg({action: target.dataset.action, value: target.value})
  })
  model.on("markup", draw)
  model.on("stale", dim)
  draw()
  dim()
  return box
}
