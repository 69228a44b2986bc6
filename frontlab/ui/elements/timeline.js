const ICONS = {
  back: "M7 6h2v12H7zm3.5 6 8 6V6z", forward: "M15 6h2v12h-2zM5.5 18l8-6-8-6z",
  play: "M8 5v14l11-7z", hold: "M7 5h3.5v14H7zm6.5 0H17v14h-3.5z",
}

export function render({model}) {
  let dragging = false
  const button = (message) => h("button", {class: "icon", onclick: () => model.send_msg(message)})
  const dress = (element, label, icon, keys) => {
    if (element.getAttribute("aria-label") == label) return
    element.setAttribute("aria-label", label)
    element.title = `${label} (${keys})`
    element.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`
  }
  const back = button({move: -1}), play = button({play: true}), forward = button({move: 1})
  dress(back, "Back", "back", "←")
  dress(forward, "Forward", "forward", "→")
  const slider = h("input", {
    type: "range", min: 0, "aria-label": "Timeline",
    onpointerdown: () => { dragging = true },
    onpointerup: () => { dragging = false },
    onpointercancel: () => { dragging = false },
    oninput: () => model.send_msg({seek: slider.valueAsNumber}),
  })
  const place = h("span", {class: "place muted"})
  const box = h("div", {class: "transport"}, back, play, forward, slider, place)

  follow(model, ["last", "position", "playing"], () => {
    if (!dragging) Object.assign(slider, {max: model.last, value: model.position})
    for (const control of [back, play, forward, slider]) control.disabled = model.last == 0
    dress(play, ...(model.playing ? ["Hold", "hold"] : ["Play", "play"]), "space")
    const [position, last] = [model.position, model.last].map((n) => n.toLocaleString("en"))
    place.textContent = model.last ? `${position} / ${last}` : ""
  })

  // Space presses a control that was reached by Tab, but not one that was merely clicked last.
  let tabbed = false
  const point = () => { tabbed = false }
  const press = (event) => {
    const target = event.composedPath()[0], move = {ArrowLeft: -1, ArrowRight: 1}[event.key]
    tabbed ||= event.key == "Tab"
    const taken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey
      || (target != slider && target.matches("input:not([type=checkbox]), select, textarea"))
    if (taken || !box.checkVisibility()) return
    const presses = tabbed && target.matches("button, summary, [type=checkbox]")
    if (move) model.send_msg({move})
    else if (event.key == " " && !presses) model.send_msg({play: true})
    else return
    event.preventDefault()
  }
  addEventListener("keydown", press)
  addEventListener("pointerdown", point)
  model.on("remove", () => {
    removeEventListener("keydown", press)
    removeEventListener("pointerdown", point)
  })
  return box
}
