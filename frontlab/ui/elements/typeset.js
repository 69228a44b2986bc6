const typeset = new Map()

// Bokeh's own copy of MathJax, fetched on first use since the Solve page has no need of its 2 MB.
// Until it is there, the formula shows as it was typed.
async function mathJax() {
  await (window.frontlabMathJax ??= new Promise((onload, onerror) => {
    const bokeh = document.querySelector("script[src*='/bokeh.min.js']").src
    const src = bokeh.replace("/bokeh.min.js", "/bokeh-mathjax.min.js")
    document.head.append(Object.assign(document.createElement("script"), {src, onload, onerror}))
  }))
  const provider = Bokeh.require("models/text/providers").default_provider
  // Bokeh has usually tried already, and failed for want of the script.
  if (["not_started", "failed"].includes(provider.status)) await provider.fetch()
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
      const display = !("inline" in formula.dataset), key = `${display} ${tex}`
      if (!typeset.has(key)) typeset.set(key, engine.tex2svg(tex, {display}).firstChild)
      const svg = typeset.get(key).cloneNode(true)
      svg.setAttribute("aria-label", tex)
      return svg
    })
    formula.replaceChildren(...pieces.flatMap((svg) => [svg, document.createElement("wbr")]))
  }
}
