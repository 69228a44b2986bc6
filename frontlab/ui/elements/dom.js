// An element with attributes, listeners (onclick, …) and children. Strings stay text.
function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag)
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value)
    else if (value !== false && value != null) element.setAttribute(key, value)
  }
  element.append(...children.filter((child) => child))
  return element
}

// Call now, and whenever one of the parameters changes.
function follow(model, names, update) {
  for (const name of names) model.on(name, update)
  update()
}
