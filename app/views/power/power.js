// Where the radiated power goes: a bar for each harmonic.

import { OTHER_ORDERS, harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { changeDetector, make, parts, withTestId, write } from "../../browser/dom.js"
import { host } from "../../browser/host.js"
import { oneTabStop } from "../../browser/keys.js"
import { live } from "../../browser/live.js"
import { scene } from "../../browser/screen.js"
import { figure, signed } from "../../browser/words.js"
import { tenths } from "./shares.js"

const ALWAYS_SHOWN = [0, 1, -1, 2, -2, 3, -3]
const MOST_BARS = 13

/** @param {number | null} order Null for all the others. @param {boolean} isUseful @param {boolean} canMark */
function newLine(order, isUseful, canMark) {
  const name = order === null ? "rest" : signed(order)
  const line = withTestId(make(order !== null && canMark ? "button" : "div", "line"), `power-${order ?? "rest"}`)
  const [well, fill] = [make("span", "well"), make("span", "bar")]
  fill.style.background = order === null ? OTHER_ORDERS : harmonicColour(order)
  well.append(fill, make("span", "share"))
  line.append(make("span", "order", isUseful ? `★${name}` : name), well)
  line.title = order === null ? "The power in all other harmonics, from the exact total." : `The share of the radiated power at harmonic ${name}.`
  if (order === null || !canMark) return line
  line.title += " Click to mark it useful or not."
  line.setAttribute("aria-pressed", String(isUseful))
  line.onclick = () => host.send({ kind: "useful", order })
  return line
}

/** @param {HTMLElement} card */
export function mountPower(card) {
  const [bar, chart] = [make("div", "toolbar"), make("div", "bars")]
  bar.append(make("h2", "", "Power (%)", { title: "Each harmonic's share of the radiated power. A star marks the useful ones." }))
  card.append(bar, chart)
  oneTabStop(chart)
  const [size, hasChanged, areOtherBars] = [live.sizeOf(chart), changeDetector(), changeDetector()]

  live.followPaced(({ useful }, figures) => {
    const canMark = host.hasEngine && (scene.shown?.includes("toolbars") ?? true)
    if (!size[0] || !hasChanged(live.version, display.harmonics, canMark)) return
    const wanted = new Set([...display.harmonics, ...[...useful].sort((a, b) => Math.abs(a) - Math.abs(b)), ...ALWAYS_SHOWN])
    const orders = [...wanted].slice(0, MOST_BARS).sort((a, b) => a - b)
    if (areOtherBars(orders, useful, canMark)) {
      const focused = parts(".line", chart).findIndex((line) => line === document.activeElement)
      chart.replaceChildren(...[...orders, null].map((order) => newLine(order, order !== null && useful.includes(order), canMark)))
      chart.style.setProperty("--count", String(orders.length + 1))
      parts(".line", chart)[focused]?.focus()
    }
    const shares = figures.loss === null ? [] : tenths(orders.map((order) => figures.share(order) ?? 0))
    const top = Math.max(1, ...shares)
    parts(".bar", chart).forEach((fill, index) => (fill.style.width = `${(100 * (shares[index] ?? 0)) / top}%`))
    parts(".share", chart).forEach((share, index) => write(share, figure(shares[index])))
  })
}
