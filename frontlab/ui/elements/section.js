// Change `old` to look like `fresh` in place, so that focus, typing and dragging carry on.
function morph(old, fresh) {
  const wanted = [...fresh.childNodes]
  while (old.childNodes.length > wanted.length) old.lastChild.remove()
  wanted.forEach((next, i) => {
    const node = old.childNodes[i]
    if (!node) old.append(next)
    else if (node.nodeName != next.nodeName || node.type != next.type) node.replaceWith(next)
    else if (node.nodeType != Node.ELEMENT_NODE) node.nodeValue = next.nodeValue
    else update(node, next)
  })
}

function update(node, next) {
  const differs = (name) => node.getAttribute(name) != next.getAttribute(name)
  const rewrite = ["value", "data-action", "data-version"].some(differs)
  const {value, checked} = next
  for (const name of node.getAttributeNames())
    if (!next.hasAttribute(name) && name != "open") node.removeAttribute(name)
  for (const name of next.getAttributeNames())
    if (differs(name)) node.setAttribute(name, next.getAttribute(name))
  morph(node, next)
  const dragged = node.type == "range" && node.getRootNode().activeElement == node
  if (node.nodeName == "SELECT" || (node.nodeName == "INPUT" && rewrite && !dragged))
    node.value = value
  if (node.nodeName == "INPUT") node.checked = checked
}

export function render({model}) {
  const box = document.createElement("div")
  box.className = "section"
  const send = (element, value = "") => model.send_msg({action: element.dataset.action, value})
  let sliding = null

  box.addEventListener("click", ({target}) => {
    const element = target.closest("[data-action]")
    if (element?.matches("button, tr")) send(element)
  })
  box.addEventListener("change", ({target}) => {
    if (target.dataset.action)
      send(target, target.type == "checkbox" ? (target.checked ? "on" : "") : target.value)
  })
  box.addEventListener("input", ({target}) => {
    if (target.type == "range")
      sliding ??= setTimeout(() => { sliding = null; send(target, target.value) }, 120)
  })
  box.addEventListener("submit", (event) => {
    event.preventDefault()
    send(event.target, event.target.elements[0].value)
  })

  function draw() {
    const fresh = document.createElement("template")
    fresh.innerHTML = model.markup
    morph(box, fresh.content)
  }
  model.on("markup", draw)
  draw()
  return box
}
