export function render({model}) {
  let matches = [], active = 0, search = ""
  // A popover lies above everything, whatever scrolls or clips around the box.
  const list = h("div", {id: "list", role: "listbox", popover: "manual", class: "choices",
                         onmousedown: (event) => event.preventDefault()})
  const input = h("input", {
    id: "box", type: "text", role: "combobox", spellcheck: "false", autocomplete: "off",
    placeholder: "Type to search", "aria-controls": "list", "aria-expanded": "false",
    onclick: () => { if (!isOpen()) { input.select(); open("") } },
    onfocus: () => input.select(),
    oninput: () => open(input.value),
    onblur: close,
    onkeydown: press,
  })
  const isOpen = () => list.matches(":popover-open")

  function rank(item) {
    const name = item.name.toLowerCase()
    return name == search ? 0 : name.startsWith(search) ? 1
      : item.title.toLowerCase().includes(search) ? 2 : 3
  }

  function open(text) {
    search = text.trim().toLowerCase()
    const words = search.split(/\s+/)
    matches = model.items.filter((item) => {
      const all = [item.name, item.title, item.facts, item.detail, item.keywords].join(" ")
      return words.every((word) => all.toLowerCase().includes(word))
    })
    if (search) matches.sort((a, b) => rank(a) - rank(b))
    list.replaceChildren(...matches.map(option))
    if (!matches.length)
      list.append(h("div", {class: "choice muted"}, "No match. Enter tries it as a full name."))
    if (!isOpen()) {
      list.showPopover()
      stayBelow()
    }
    input.setAttribute("aria-expanded", "true")
    activate(search ? 0 : matches.findIndex((item) => item.name == model.chosen))
  }

  function stayBelow() {
    const {left, bottom} = input.getBoundingClientRect()
    Object.assign(list.style, {
      left: `${left}px`, top: `${bottom + 4}px`, maxHeight: `${innerHeight - bottom - 24}px`,
    })
    if (isOpen()) requestAnimationFrame(stayBelow)
  }

  function option(item, index) {
    return h(
      "div", {id: `choice-${index}`, role: "option", class: "choice",
              "aria-disabled": `${Boolean(item.refused)}`, onclick: () => choose(item)},
      h("div", {class: "choice-head"},
        h("b", {}, item.title), item.title != item.name && h("code", {}, item.name),
        h("span", {class: "muted"}, item.facts)),
      h("div", {class: item.refused ? "refusal" : "muted detail"}, item.refused || item.detail),
    )
  }

  function activate(index) {
    active = Math.max(0, Math.min(matches.length - 1, index))
    matches.forEach((_, i) => list.children[i].setAttribute("aria-selected", i == active))
    input.setAttribute("aria-activedescendant", `choice-${active}`)
    list.children[active].scrollIntoView({block: "nearest"})
  }

  function choose(item) {
    if (item.refused) return
    model.send_msg({name: item.name})
    close()
  }

  function close() {
    if (isOpen()) list.hidePopover()
    list.replaceChildren()
    input.setAttribute("aria-expanded", "false")
    input.value = model.shown
  }

  function press(event) {
    const move = {ArrowDown: 1, ArrowUp: -1}[event.key]
    if (move) isOpen() ? activate(active + move) : open("")
    else if (event.key == "Enter" && isOpen()) choose(matches[active] ?? {name: input.value.trim()})
    else if (event.key == "Escape") close()
    else return
    event.preventDefault()
  }

  follow(model, ["shown"], () => { if (!isOpen()) input.value = model.shown })
  model.on("items", () => { if (isOpen()) open(search) })
  const label = h("label", {for: "box"}, model.label)
  return h("div", {class: "field picker"}, h("div", {class: "entry"}, label, input), list)
}
