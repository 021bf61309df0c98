// Explanations for those who cannot hover: a tap on a readout or a label, or a long press on a control.

;(() => {
  const LONG_PRESS_MS = 550
  const CONTROLS = "button, input, select, textarea, a, canvas, [role=slider], [role=application], .noUi-target"
  let [timer, from, wasLong] = [null, null, false]

  const explained = (path) => path.find((node) => node.title && node instanceof HTMLElement) ?? null
  const hide = () => document.getElementById("tip")?.remove()

  function show(node) {
    hide()
    if (!node) return
    const tip = Object.assign(tmlab.make("div", "", node.title), { id: "tip", role: "tooltip" })
    document.body.append(tip)
    const [box, { width, height }] = [node.getBoundingClientRect(), tip.getBoundingClientRect()]
    tip.style.left = `${Math.max(6, Math.min(box.left, innerWidth - width - 6))}px`
    tip.style.top = `${box.bottom + height + 12 < innerHeight ? box.bottom + 6 : Math.max(6, box.top - height - 6)}px`
  }

  function press(event) {
    hide()
    clearTimeout(timer)
    ;[from, wasLong] = [event, false]
    const node = explained(event.composedPath())
    if (event.pointerType === "mouse" || !node) return
    timer = setTimeout(() => {
      wasLong = true
      show(node)
    }, LONG_PRESS_MS)
  }

  function move({ clientX, clientY, buttons }) {
    if (!buttons || !from || Math.hypot(clientX - from.clientX, clientY - from.clientY) < 8) return
    clearTimeout(timer)
    hide()
  }

  function click(event) {
    const path = event.composedPath()
    if (wasLong) {
      event.preventDefault()
      event.stopPropagation()
    } else if (!path.some((node) => node.matches?.(`${CONTROLS}, .notice, .overview, #invitation`))) show(explained(path))
    wasLong = false
  }

  function key(event) {
    const [target] = event.composedPath()
    wasLong = false
    if (event.key === "Enter" && target.matches?.(".tile")) show(target)
    else hide()
  }

  addEventListener("pointerdown", press, true)
  addEventListener("pointermove", move, true)
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => clearTimeout(timer), true)
  addEventListener("click", click, true)
  addEventListener("resize", hide)
  addEventListener("keydown", key, true)
  addEventListener("contextmenu", (event) => from?.pointerType === "touch" && !event.composedPath()[0].matches("input, textarea") && event.preventDefault())
})()
