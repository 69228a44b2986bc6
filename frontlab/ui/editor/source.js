const PAUSE_MS = 350

export function render({model, el}) {
  const box = document.createElement("div")
  box.className = "source"
  el.append(box)
  const editor = ace.edit(box, {
    mode: "ace/mode/toml",
    wrap: true,
    fontSize: 13,
    fontFamily: "monospace",
    highlightActiveLine: false,
    showPrintMargin: false,
    showFoldWidgets: false,
    useWorker: false,
    enableKeyboardAccessibility: true,
    textInputAriaLabel: "Problem file",
  })
  editor.renderer.attachToShadowRoot()
  editor.session.setOption("wrapMethod", "text") // At spaces, not inside numbers.

  let timer = null, loading = false, marker = null
  const send = (more = {}) => {
    clearTimeout(timer)
    timer = null
    model.send_msg({text: editor.getValue(), version: model.loaded.version, ...more})
  }
  editor.on("change", () => {
    if (loading) return
    clearTimeout(timer)
    timer = setTimeout(send, PAUSE_MS)
  })
  // Before the click that took the focus, so that a button acts on the latest text.
  editor.on("blur", () => timer && send())
  editor.commands.addCommand({
    name: "save",
    bindKey: {win: "Ctrl-S", mac: "Command-S"},
    exec: () => send({save: true}),
  })

  const load = () => {
    clearTimeout(timer)
    timer = null
    loading = true
    editor.session.setValue(model.loaded.text ?? "")
    loading = false
  }
  const mark = () => {
    const {line, message} = model.mistake
    editor.session.removeMarker(marker)
    editor.session.setAnnotations(line ? [{row: line - 1, type: "error", text: message}] : [])
    const range = line && new ace.Range(line - 1, 0, line - 1, Infinity)
    marker = line ? editor.session.addMarker(range, "mistake", "fullLine") : null
  }
  const paint = () => editor.setTheme(`ace/theme/github_${model.dark ? "dark" : "light_default"}`)

  model.on("loaded", load)
  model.on("mistake", mark)
  model.on("dark", paint)
  model.on("msg:custom", ({line}) => {
    editor.gotoLine(line, 0, false)
    editor.focus()
  })
  const sizes = new ResizeObserver(() => editor.resize(true))
  sizes.observe(box)
  model.on("remove", () => {
    sizes.disconnect()
    editor.destroy()
  })
  load()
  mark()
  paint()
}
