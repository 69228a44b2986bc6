// Lets each problem-by-solver table of a study's report show a problem's fronts.

function findFigure(name) {
  return Bokeh.documents.map((doc) => doc.get_model_by_name(name)).find(Boolean)
}

function connect(section) {
  const figure = findFigure(section.dataset.figure)
  if (!figure) return setTimeout(connect, 100, section)
  const rows = JSON.parse(section.dataset.rows)
  const tables = [...section.querySelectorAll(".scroll")]
  const axes = [...section.querySelectorAll(".axis")]
  let shown

  function draw() {
    const [x, y] = axes.map((axis) => axis.selectedIndex)
    figure.title.text = shown.problem
    figure.below[0].axis_label = shown.objectives[x] ?? ""
    figure.left[0].axis_label = shown.objectives[y] ?? ""
    figure.renderers.forEach((renderer, solver) => {
      const front = shown.fronts[solver]
      renderer.data_source.data = { x: front[x] ?? [], y: front[y] ?? [] }
    })
    Bokeh.index.find_one(figure)?.reset()
  }

  function open(index) {
    shown = rows[index]
    for (const table of tables) {
      table.querySelector("[aria-current]")?.removeAttribute("aria-current")
      table.querySelector("tbody").rows[index].setAttribute("aria-current", "true")
    }
    axes.forEach((axis, place) => {
      axis.replaceChildren(...shown.objectives.map((name) => new Option(name)))
      axis.selectedIndex = place
    })
    draw()
  }

  section.querySelector(".metric").onchange = ({ target }) =>
    tables.forEach((table, index) => (table.hidden = index !== target.selectedIndex))
  for (const axis of axes) axis.onchange = draw
  for (const row of section.querySelectorAll("tbody tr"))
    row.onclick = () => open(row.sectionRowIndex)
  open(0)
}

document.querySelectorAll(".problems").forEach(connect)
