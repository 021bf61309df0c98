// The patterns' tool bar, and their legend, whose entries also choose the harmonics.

import { harmonicColour } from "../../browser/colours.js"
import { changeDisplay, display, followDisplay, toggle } from "../../browser/display.js"
import { button, changeDetector, make, parts, withTestId } from "../../browser/dom.js"
import { host, on } from "../../browser/host.js"
import { oneTabStop } from "../../browser/keys.js"
import { notice } from "../../browser/notices.js"
import { scene } from "../../browser/screen.js"
import { signed } from "../../browser/words.js"

const FLOORS = [-30, -40, -50, -60, -80, -100, -140, -200]
const USUAL_ORDERS = [0, 1, -1, 2, -2, 3, -3]
const MOST_CURVES = 8

/** A box whose text the engine reads, and may refuse. @param {"harmonics" | "phi_deg"} name @param {string} prefix @param {string} label @param {string} title */
function typedBox(name, prefix, label, title) {
  const box = withTestId(make("input", "", "", { type: "text", title }), `field-${name}`)
  const show = () => (box.value = [display[name]].flat().join(", "))
  let isSent = false
  box.setAttribute("aria-label", label)
  box.onchange = () => {
    host.send({ kind: "display", values: { [name]: box.value } })
    isSent = true
  }
  on(["idle"], () => {
    if (isSent) show()
    isSent = false
  })
  followDisplay(() => document.activeElement === box || show())
  const field = make("label", `typed ${name} needs-engine`, prefix)
  field.append(box)
  return field
}

export function toolbar() {
  const floor = make("select", "", "", { title: "The lowest level that the plots show." })
  floor.setAttribute("aria-label", "Floor")
  floor.append(...FLOORS.map((level) => new Option(`${level} dB`, String(level))))
  floor.onchange = () => changeDisplay({ floor_db: Number(floor.value) })
  followDisplay(() => (floor.value = String(display.floor_db)))
  const [bar, tools] = [make("div", "toolbar"), make("div", "tools")]
  tools.append(
    typedBox("harmonics", "h =", "Harmonics shown", "The orders whose patterns are drawn, such as -1, 0, 1."),
    floor,
    toggle("polar", "Polar", "Draw the patterns on a half circle.", { sine: false }),
    toggle("sine", "sin θ", "Draw the patterns against sin θ, where steering moves a beam without widening it.", { polar: false }),
    toggle("from_axis", "From axis", "Show angles from the array's axis, as three of the papers do, not from broadside."),
    typedBox("phi_deg", "φ =", "φ (°)", "The plane of the cut, from the x axis; or drag across a u-v map."),
  )
  bar.append(make("h2", "", "Patterns"), tools)
  return bar
}

/** @param {number} order */
function toggleHarmonic(order) {
  const others = display.harmonics.filter((each) => each !== order)
  const harmonics = others.length < display.harmonics.length ? others : [...others, order].sort((a, b) => a - b)
  if (harmonics.length && harmonics.length <= MOST_CURVES) changeDisplay({ harmonics })
  else notice(`From 1 to ${MOST_CURVES} harmonics can be drawn.`, true)
}

export function legend() {
  const [list, hasChanged] = [make("div", "legend"), changeDetector()]
  function update() {
    const isChoice = scene.shown?.includes("legend") ?? true
    const offered = [...new Set([...display.harmonics, ...(isChoice ? USUAL_ORDERS : [])])].slice(0, MOST_CURVES).sort((a, b) => a - b)
    if (hasChanged(offered, isChoice)) {
      const hadFocus = list.contains(document.activeElement)
      const entries = offered.map((order) => {
        const name = order === 0 ? "carrier, h = 0" : `h = ${signed(order)}`
        const entry = isChoice ? button(signed(order), `Show or hide the pattern of harmonic ${signed(order)}.`, () => toggleHarmonic(order), "key") : make("span", "key", name)
        entry.style.setProperty("--colour", harmonicColour(order))
        entry.dataset.order = String(order)
        return withTestId(entry, `legend-${order}`)
      })
      list.replaceChildren(...(isChoice ? [make("span", "muted", "Harmonic")] : []), ...entries)
      if (hadFocus) entries[0].focus()
    }
    for (const entry of parts("button", list)) entry.setAttribute("aria-pressed", String(display.harmonics.includes(Number(entry.dataset.order))))
  }
  oneTabStop(list)
  on(["arranged"], update)
  followDisplay(update)
  return list
}
