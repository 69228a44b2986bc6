export function render({model}) {
  const box = h("div")
  const summary = h("summary")
  let updates = [], unfolded = false

  function input(field, send) {
    const shared = {id: field.name, "aria-describedby": `${field.name}-help`}
    if (field.kind == "switch")
      return h("input", {...shared, type: "checkbox", onchange: (e) => send(`${e.target.checked}`)})
    if (field.kind == "choice") {
      const options = field.choices.map((choice) => h("option", {value: choice}, choice))
      return h("select", {...shared, onchange: (e) => send(e.target.value)}, ...options)
    }
    return h("input", {
      ...shared, type: "text", spellcheck: "false", autocomplete: "off",
      placeholder: field.placeholder, onchange: (e) => send(e.target.value),
    })
  }

  function row(field) {
    const send = (text) => {
      shown = text
      model.send_msg({name: field.name, text})
    }
    let shown, answered
    const control = input(field, send)
    const slider = field.slider && h("input", {
      type: "range", min: field.slider[0], max: field.slider[1],
      step: (field.slider[1] - field.slider[0]) / 20,
      // The text box beside it is the way in for the keyboard and for screen readers.
      tabindex: -1, "aria-hidden": "true",
      oninput: (e) => { control.value = e.target.value }, onchange: (e) => send(e.target.value),
    })
    const help = h("div", {id: `${field.name}-help`, class: "help"})
    const element = h(
      "div", {class: `field ${field.kind}${field.narrow ? " narrow" : ""}`},
      h("div", {class: "entry"}, h("label", {for: field.name}, field.label), control, slider),
      help,
    )
    updates.push(() => {
      const text = model.texts[field.name] ?? "", error = model.errors[field.name]
      // Only news is written, so that an answer never undoes what was typed since.
      if (text !== answered && text !== shown) {
        if (field.kind == "switch") control.checked = text == "true"
        else control.value = text
        if (slider) slider.value = text
      }
      if (text !== answered) shown = answered = text
      control.setAttribute("aria-invalid", Boolean(error))
      element.classList.toggle("wrong", Boolean(error))
      help.textContent = error ?? field.help
      if (error && field.folded) box.querySelector("details").open = true
    })
    return element
  }

  const update = () => updates.forEach((each) => each())
  follow(model, ["fields"], () => {
    const focused = box.getRootNode().activeElement?.id
    updates = []
    const group = (folded) => model.fields.filter((field) => field.folded == folded).map(row)
    const first = group(false), rest = group(true)
    box.replaceChildren(first.length ? h("div", {class: "grid"}, ...first) : "")
    if (rest.length) box.append(h(
      "details", {open: unfolded, ontoggle: (e) => { unfolded = e.target.open }},
      summary, h("div", {class: "grid"}, ...rest),
    ))
    update()
    if (focused) box.getRootNode().getElementById(focused)?.focus()
  })
  follow(model, ["fold"], () => { summary.textContent = model.fold })
  follow(model, ["texts", "errors"], update)
  return box
}
