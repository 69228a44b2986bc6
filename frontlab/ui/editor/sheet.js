const typeset = new Map()

// Bokeh's own copy of MathJax. Until it is there, the formula shows as it was typed.
async function mathJax() {
  const provider = Bokeh.require("models/text/providers").default_provider
  if (provider.status === "not_started") await provider.fetch()
  while (provider.status === "loading") await new Promise((done) => setTimeout(done, 50))
  return provider.MathJax
}

async function typesetIn(box) {
  const formulas = box.querySelectorAll("[data-tex]")
  const engine = formulas.length && (await mathJax())
  if (!engine) return
  if (typeset.size > 2000) typeset.clear()
  for (const formula of formulas) {
    const pieces = JSON.parse(formula.dataset.tex).map((tex) => {
      if (!typeset.has(tex)) typeset.set(tex, engine.tex2svg(tex, {display: true}).firstChild)
      return typeset.get(tex).cloneNode(true)
    })
    formula.replaceChildren(...pieces.flatMap((svg) => [svg, document.createElement("wbr")]))
  }
}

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
