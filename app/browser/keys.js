// What the keyboard needs of groups and menus.

import { parts } from "./dom.js"

const LONGEST_ANSWER_MS = 3000
/** @type {Record<string, number>} */
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }

/**
 * Makes a group one stop of Tab, within which the arrows move.
 * @param {HTMLElement} group @returns {() => void} To call when its members have changed.
 */
export function oneTabStop(group, selector = "button, a") {
  const usable = () => parts(selector, group).filter((member) => member.offsetWidth && !member.matches(":disabled"))
  /** @type {(stop?: HTMLElement) => void} */
  const stopAt = (stop) => parts(selector, group).forEach((member) => (member.tabIndex = member === stop || !stop ? 0 : -1))
  const settle = () => {
    const members = usable()
    stopAt(members.find((member) => member === document.activeElement) ?? members.find((member) => member.ariaCurrent === "true") ?? members[0])
  }
  group.addEventListener("keydown", (event) => {
    const members = usable()
    const at = members.findIndex((member) => member === event.target)
    if (!ARROWS[event.key] || at < 0) return
    event.preventDefault()
    members[(at + ARROWS[event.key] + members.length) % members.length].focus()
  })
  group.addEventListener("focusin", settle)
  // Which members show can change at any time, and matters only when Tab is pressed.
  addEventListener("keydown", ({ key }) => key === "Tab" && settle(), true)
  return settle
}

/** When a button that was pressed by key then goes away, the focus moves on to `refuge`. @param {HTMLElement} refuge */
export function keepFocus(refuge) {
  addEventListener("click", (event) => {
    const [pressed] = event.composedPath()
    if (event.detail !== 0 || !(pressed instanceof HTMLElement) || !event.isTrusted) return
    const until = performance.now() + LONGEST_ANSWER_MS
    const look = () => {
      if (pressed.offsetWidth) return void (performance.now() < until && requestAnimationFrame(look))
      if ([document.body, pressed].includes(/** @type {HTMLElement} */ (document.activeElement))) refuge.focus({ preventScroll: true })
    }
    requestAnimationFrame(look)
  })
}

/**
 * For a menu whose choices replace the design: the arrow keys only look through it, and Enter chooses.
 * @param {HTMLSelectElement} menu
 */
export function chooseOnEnter(menu) {
  /** @type {string | null} What it held before the keys began to look through it. */
  let chosen = null
  let isLooking = false
  menu.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && chosen !== null && chosen !== menu.value) {
      event.preventDefault()
      chosen = null
      menu.dispatchEvent(new Event("change"))
    } else if (!["Enter", "Tab", "Escape", " "].includes(event.key) && !event.altKey) {
      chosen ??= menu.value
      isLooking = true
      setTimeout(() => (isLooking = false))
    }
  })
  /** @param {Event} event */
  const hold = (event) => {
    if (isLooking && event.isTrusted) event.stopImmediatePropagation()
    else chosen = null
  }
  menu.addEventListener("change", hold, true)
  menu.addEventListener("blur", () => {
    if (chosen !== null) menu.value = chosen
    chosen = null
  })
}
