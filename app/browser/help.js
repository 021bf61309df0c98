// Explanations for those who cannot hover: a tap on a readout or a label, or a long press on a control.

import { make } from "./dom.js"

const LONG_PRESS_MS = 550
const CONTROLS = "button, input, select, textarea, a, canvas, summary, [role=slider], [role=application], .noUi-target, .overview, #invitation"

const hide = () => document.getElementById("tip")?.remove()
/** @type {(event: Event) => HTMLElement[]} */
const pathOf = (event) => event.composedPath().filter((node) => node instanceof HTMLElement)

/** @param {HTMLElement | undefined} node */
function show(node) {
  hide()
  if (!node) return
  const tip = document.body.appendChild(make("div", "", node.title, { id: "tip" }))
  tip.setAttribute("role", "tooltip")
  const [box, { width, height }] = [node.getBoundingClientRect(), tip.getBoundingClientRect()]
  tip.style.left = `${Math.max(6, Math.min(box.left, innerWidth - width - 6))}px`
  tip.style.top = `${box.bottom + height + 12 < innerHeight ? box.bottom + 6 : Math.max(6, box.top - height - 6)}px`
}

export function offerHelp() {
  let timer = 0, wasLong = false
  /** @type {PointerEvent | null} */
  let from = null

  /** @param {PointerEvent} event */
  function press(event) {
    hide()
    clearTimeout(timer)
    from = event
    wasLong = false
    const node = pathOf(event).find(({ title }) => title)
    if (event.pointerType === "mouse" || !node) return
    timer = setTimeout(() => {
      wasLong = true
      show(node)
    }, LONG_PRESS_MS)
  }

  /** @param {PointerEvent} event */
  function move({ clientX, clientY, buttons }) {
    if (!buttons || !from || Math.hypot(clientX - from.clientX, clientY - from.clientY) < 8) return
    clearTimeout(timer)
    hide()
  }

  /** @param {MouseEvent} event */
  function click(event) {
    const path = pathOf(event)
    if (wasLong) {
      event.preventDefault()
      event.stopPropagation()
    } else if (!path.some((node) => node.matches(CONTROLS))) show(path.find(({ title }) => title))
    wasLong = false
  }

  /** @param {KeyboardEvent} event */
  function key(event) {
    const [target] = pathOf(event)
    wasLong = false
    if (event.key === "Enter" && target?.matches(".readout")) show(target)
    else hide()
  }

  addEventListener("pointerdown", press, true)
  addEventListener("pointermove", move, true)
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => clearTimeout(timer), true)
  addEventListener("click", click, true)
  addEventListener("resize", hide)
  addEventListener("keydown", key, true)
  addEventListener("contextmenu", (event) => from?.pointerType === "touch" && !pathOf(event)[0].matches("input, textarea") && event.preventDefault())
}
