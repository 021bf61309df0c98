// Messages to the user. They have their own room under the controls, and cover nothing.

import { button, make, part, parts } from "./dom.js"
import { host } from "./host.js"

// What one action has to say comes within this time, and stays together.
const TOGETHER_MS = 1000
const MOST_SHOWN = 3

/** @param {string} text @param {number | null} offer A design that the host can bring back. */
export function notice(text, isError = false, offer = null) {
  const [shelf, now] = [part("#notices"), Date.now()]
  for (const old of parts(".notice", shelf)) {
    const [age, isRepeat] = [now - Number(old.dataset.at), old.firstChild?.textContent === text]
    // A slider repeats its notice at each step, and only the first offers the design from before.
    if (isRepeat && offer && age < 3 * TOGETHER_MS) return
    if (isRepeat || age > TOGETHER_MS) old.remove()
  }
  const note = make("div", isError ? "notice error" : "notice")
  note.setAttribute("role", isError ? "alert" : "status")
  note.dataset.at = String(now)
  const words = note.appendChild(make("span", "", text))
  const close = Object.assign(button("×", "Close this notice.", () => note.remove(), "close"), { ariaLabel: "Close the notice" })
  if (offer) {
    const bringBack = () => {
      host.send({ kind: "bring-back", offer })
      note.remove()
    }
    words.after(button("Bring it back", "Go back to that design.", bringBack))
  }
  note.append(close)
  shelf.append(note)
  if (shelf.children.length > MOST_SHOWN) shelf.firstChild?.remove()
  // An error stays until it is closed or replaced. What is on offer is in Undo too.
  if (!isError) setTimeout(() => note.matches(":hover, :focus-within") || note.remove(), (offer ? 20_000 : 5000) + 50 * text.length)
}

/** An error goes when the user tries again. If that fails too, it comes back. */
export function clearErrorsOnRetry() {
  const clear = () => parts(".notice.error").forEach((note) => note.remove())
  addEventListener("keydown", ({ key, target }) => key === "Enter" && !part("#notices").contains(/** @type {Node} */ (target)) && clear(), true)
  part("#editor").addEventListener("pointerdown", ({ target }) => target instanceof SVGElement && clear())
}

export function clearNotices() {
  part("#notices").replaceChildren()
}
