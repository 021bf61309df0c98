// The header's buttons. Each that has `data-sends` sends that message to the host.

import { changeDisplay, display, followDisplay, showDisplay } from "./display.js"
import { part, parts, write } from "./dom.js"
import { feeds, host, on } from "./host.js"
import { oneTabStop } from "./keys.js"
import { recall, store } from "./memory.js"

const systemDark = matchMedia("(prefers-color-scheme: dark)")

/** The look follows the system's, unless this browser's user has chosen the other. */
export function prefersDark() {
  return Boolean(recall("dark") ?? systemDark.matches)
}

function showStatus() {
  const { canUndo, canRedo, isPinned, group } = feeds.status ?? {}
  for (const each of parts("header [data-sends]")) {
    const kind = each.dataset.sends
    // Not `disabled`, which would drop the focus.
    if (kind === "undo" || kind === "redo") each.setAttribute("aria-disabled", String(!(kind === "undo" ? canUndo : canRedo)))
    if (kind === "pin") write(each, isPinned ? "Unpin" : "Pin")
    if (kind === "optimise") write(each, feeds.run?.isBusy ? "Stop" : "Optimise")
    if (each.closest("nav")) each.setAttribute("aria-current", String(each.dataset.name === group))
  }
}

/** @param {KeyboardEvent} event */
function undoByKey(event) {
  const [target] = event.composedPath()
  const key = event.key.toLowerCase()
  if ((target instanceof Element && target.matches("input, textarea")) || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return
  event.preventDefault()
  host.send({ kind: key === "z" && !event.shiftKey ? "undo" : "redo" })
}

export function setUpHeader() {
  for (const each of parts("[data-sends]")) {
    const { sends: kind = "", name } = each.dataset
    each.addEventListener("click", () => host.send({ kind, ...(name ? { name } : {}) }))
  }
  for (const group of parts("header [role=toolbar]")) oneTabStop(group)
  part("#dark").onclick = () => {
    store("dark", display.dark === systemDark.matches ? !display.dark : null)
    changeDisplay({ dark: !display.dark })
  }
  systemDark.addEventListener("change", () => changeDisplay({ dark: prefersDark() }))
  part("#present").onclick = () => changeDisplay({ presenting: !display.presenting })
  showDisplay({ dark: prefersDark() })
  followDisplay(() => {
    part("#dark").setAttribute("aria-pressed", String(display.dark))
    part("#present").setAttribute("aria-pressed", String(display.presenting))
  })
  on(["status", "run"], showStatus)
  addEventListener("keydown", undoByKey)
}
