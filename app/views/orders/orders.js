// Each harmonic's peak level against its order: the line spectrum.

import { Axes } from "../../browser/axes.js"
import { OTHER_ORDERS, harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { changeDetector, shape } from "../../browser/dom.js"
import { feeds, host, on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { figure, orderName } from "../../browser/words.js"
/** @typedef {[order: number, level: number][]} Levels */

const REACH = 30
// Without the engine a planar array's are slow to find, so it gets fewer.
const PLANAR_REACH = 8

/** @param {HTMLElement} view */
export function mountOrders(view) {
  const [axes, hasChanged] = [new Axes(view, "Each harmonic's peak level against its order"), changeDetector()]
  on(["orders"], live.repaint)
  live.followPaced((fields, figures) => {
    const { floor_db: floor, harmonics, presenting } = display
    if (!axes.size[0] || !hasChanged(host.hasEngine ? feeds.orders : live.version, axes.size, floor, harmonics, presenting)) return
    const reach = fields.plane && !host.hasEngine ? PLANAR_REACH : REACH
    /** @type {() => Levels} */
    const own = () => Array.from({ length: 2 * reach + 1 }, (_, i) => [i - reach, figures.level(i - reach) ?? -Infinity])
    /** @type {{now: Levels, pinned: Levels}} */
    const { now, pinned } = host.hasEngine ? (feeds.orders ?? { now: [], pinned: [] }) : { now: own(), pinned: [] }
    const top = Math.max(0, ...now.map(([, level]) => level)) + 3
    axes.lay({ range: [-reach - 1, reach + 1], title: "Harmonic order h", least: 1 }, { range: [floor, top], title: "Peak level (dB)" }, presenting)
    axes.marks.replaceChildren()
    const width = 0.6 * (axes.x(1) - axes.x(0))
    for (const [order, level] of now.filter(([, level]) => level > floor)) {
      const fill = Math.abs(order) <= 3 || harmonics.includes(order) ? harmonicColour(order) : OTHER_ORDERS
      const bar = shape("rect", { x: axes.x(order) - width / 2, y: axes.y(level), width, height: axes.y(floor) - axes.y(level), fill, "data-order": order }, axes.marks)
      shape("title", {}, bar, `${orderName(order)}: ${figure(level, "dB", 2)}`)
    }
    for (const [order, level] of pinned.filter(([, level]) => level > floor)) shape("path", { class: "pinned", d: `M${axes.x(order) - 4} ${axes.y(level)}h8` }, axes.marks)
  })
}
