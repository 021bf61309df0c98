// The spectral lines that arrive from one direction.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { shape } from "../../browser/dom.js"
import { figure, frequencyUnit, lineName, orderName, rounded, signed } from "../../browser/words.js"
/** @import { Axes } from "../../browser/axes.js" */
/** @import { Table } from "../../physics/table.js" */

const [LEAST_REACH, WIDEST_LINE] = [5, 5]

/**
 * Returns the strongest line's level, and its name with that.
 * @param {Axes} axes @param {Table} table @param {number} wanted The highest order to show. @param {(order: number) => number} levelOf
 */
export function drawSpectrum(axes, table, wanted, levelOf) {
  const [reach, floor] = [Math.max(wanted, LEAST_REACH), display.floor_db]
  const lines = Array.from({ length: 2 * reach + 1 }, (_, i) => ({ order: i - reach, level: levelOf(i - reach) }))
  const [scale, unit] = frequencyUnit(table.modulationHz ?? 1)
  const across = {
    range: [-reach - 0.5, reach + 0.5],
    title: table.modulationHz ? `${unit} from ${lineName(table, 0)}` : `Frequency, ${lineName(table, 0)} + h·fp`,
    ticks: lines.map(({ order }) => /** @type {[number, string]} */ ([order, signed(Number(rounded((order * (table.modulationHz ?? 1)) / scale)))])),
  }
  const top = lines.reduce((best, line) => (line.level > best.level - 1e-6 ? line : best))
  axes.lay(across, { range: [floor, 10 * Math.ceil(Math.max(0, top.level) / 10 - 0.01)], title: "Spectrum (dB)" }, display.presenting, true)
  axes.marks.replaceChildren()
  /** @type {(line: {order: number, level: number}) => string} */
  const named = ({ order, level }) => `${lineName(table, order)} (${orderName(order)}), ${figure(level, "dB")}`
  const width = Math.min(WIDEST_LINE, Math.max(1, 0.7 * (axes.x(1) - axes.x(0))))
  for (const line of lines) {
    const d = `M${axes.x(line.order)} ${axes.y(floor)}V${axes.y(Math.max(line.level, floor))}`
    shape("title", {}, shape("path", { class: "line", d, stroke: harmonicColour(line.order), "stroke-width": width, "data-order": line.order }, axes.marks), named(line))
  }
  return { level: top.level, name: named(top) }
}
