// One chip a goal. Chips are updated in place, so that a drag does not lay the page out again.

import { button, make, withTestId, write } from "../../browser/dom.js"
import { feeds, host, on } from "../../browser/host.js"
import { oneTabStop } from "../../browser/keys.js"
import { live } from "../../browser/live.js"
/** @typedef {[text: string, title: string, outcome: string, source: any]} Chip */

/** @param {string} label @param {() => unknown} action */
function dropButton(label, action) {
  const drop = button("×", label, action, "drop needs-engine")
  drop.setAttribute("aria-label", label)
  return drop
}

/** @param {HTMLElement} chip @param {Chip} row */
function show(chip, [text, title, outcome]) {
  Object.assign(chip, { title, className: `chip ${outcome === "missed" ? "unmet" : outcome}` })
  write(chip.children[0], text)
}

/** @param {HTMLElement} strip */
export function mountGoals(strip) {
  const heading = button("Goals", "Edit the goals.", () => host.send({ kind: "edit-goals" }), "heading needs-engine")
  const clear = button("Clear", "Remove all goals.", () => host.send({ kind: "drop-goals" }), "clear needs-engine")
  const list = make("div", "chips")

  /** @param {number} row */
  function newChip(row) {
    const chip = list.appendChild(withTestId(make("span"), "goal"))
    const drop = () => {
      const [name, index] = feeds.goals[1][row][3]
      host.send({ kind: "drop-goal", name, index })
    }
    chip.append(make("span", "text"), dropButton("Remove this goal.", drop))
    return chip
  }

  const setUp = ["antennas", "hardware"].map((part) => {
    const chip = withTestId(make("span"), part)
    chip.append(button("", "", () => host.send({ kind: `edit-${part}` }), "parts"), dropButton(`Go back to ideal ${part}.`, () => host.send({ kind: `drop-${part}` })))
    return chip
  })

  on(["goals"], () => {
    /** @type {Chip[][]} */
    const [real, chips] = feeds.goals
    for (const chip of setUp) {
      const found = real.find(([, , , part]) => part === chip.dataset.testid)
      if (found) show(chip, found)
      chip.hidden = !found
    }
    heading.hidden = clear.hidden = !chips.length
    strip.hidden = !chips.length && !real.length
    while (list.children.length > chips.length) list.lastChild?.remove()
    chips.forEach((chip, row) => show(/** @type {HTMLElement} */ (list.children[row]) ?? newChip(row), chip))
  })
  // Only the engine can judge a goal.
  live.follow(() => list.classList.toggle("unjudged", !host.hasEngine && live.isPreviewing))
  strip.append(...setUp, heading, list, clear)
  oneTabStop(strip)
}
