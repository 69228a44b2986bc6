export function render({model}) {
  const box = document.createElement("div")
  box.className = "content"
  const draw = () => {
    const focused = box.getRootNode().activeElement
    box.innerHTML = model.markup
    const same = (control) => control.dataset.action == focused.dataset.action
      && (control.tagName != "BUTTON" || control.value == focused.value)
    if (focused) [...box.querySelectorAll("[data-action]")].find(same)?.focus()
    box.querySelector("[aria-current=step]")?.scrollIntoView({block: "nearest"})
  }
  box.addEventListener("click", (event) => {
    const control = event.target.closest("button[data-action]")
    if (control) model.send_msg({action: control.dataset.action, value: control.value})
  })
  box.addEventListener("change", ({target}) => {
    const value = target.type == "checkbox" ? (target.checked ? "on" : "") : target.value
    model.send_msg({action: target.dataset.action, value})
  })
  model.on("markup", draw)
  draw()
  return box
}
