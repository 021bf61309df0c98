// The probe's two screens: the envelope against time, and the spectral lines.

import { Axes } from "../../browser/axes.js"
import { display } from "../../browser/display.js"
import { changeDetector, make, shape, withTestId, write } from "../../browser/dom.js"
import { on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { NOTHING_DB, periodText } from "../../browser/words.js"
import { probeField } from "./fields.js"
import { drawSpectrum } from "./spectrum.js"
/** @import { Fields } from "../../physics/fields.js" */

const [SAMPLES, MOST_REACH] = [320, 15]
const TIMES = Float64Array.from({ length: SAMPLES }, (_, i) => (i + 0.5) / SAMPLES)

/** A harmonic's level at the probe. The engine's is exact in the deepest null. @param {Fields} fields @param {number} order @returns {number} */
export function levelAtProbe(fields, order) {
  const exact = live.exact("probe")
  return (exact?.angle === display.probe_deg ? exact.levels[order] : undefined) ?? fields.levelAt(order, display.probe_deg)
}

/**
 * The scale on which a fully closed switch passes 1, so that opening switches never raises the trace.
 * @param {Fields} fields
 */
function fullScale(fields) {
  const { weightReal, weightImag } = fields.table
  const whole = Array.from(weightReal, (re, n) => Math.hypot(re, weightImag[n])).reduce((sum, size) => sum + size, 0)
  return fields.peakPower() < Infinity ? Math.sqrt(fields.peakPower()) / whole : 0
}

/** @param {HTMLElement} view */
export function mountProbe(view) {
  const [bar, strongest, screens] = [make("div", "probe-bar"), make("span", "muted"), make("div", "instruments")]
  bar.append(probeField("probe_deg"), strongest)
  view.append(bar, screens)
  const [scope, analyser] = [new Axes(screens, "The received envelope against time"), new Axes(screens, "The received spectral lines")]
  withTestId(scope.marks, "probe-envelope")
  withTestId(analyser.marks, "probe-spectrum")
  const [trace, dot] = [shape("path", { class: "trace" }, scope.marks), shape("circle", { class: "dot", r: 4 }, scope.marks)]
  const hasChanged = changeDetector()
  let revision = 0, heights = new Float64Array(SAMPLES)

  /** @param {Fields} fields */
  function drawEnvelope(fields) {
    const scale = fullScale(fields)
    const sizes = fields.envelope(display.probe_deg, TIMES).map((size) => scale * size)
    // Like an oscilloscope's, the range goes in steps.
    const highest = Math.max(0.02, ...sizes) * 0.999
    const decade = 10 ** Math.floor(Math.log10(highest))
    const top = decade * ([1, 2, 5].find((step) => step * decade >= highest) ?? 10)
    const time = { range: [0, 1], steps: [2.5, 5], title: `Time (period${periodText(fields.table.modulationHz) || "s"})` }
    scope.lay(time, { range: [0, top], steps: [1, 5], title: scope.size[0] > 17 * scope.em ? "Amplitude (1 = all on, in step)" : "Amplitude" }, display.presenting, true)
    heights = sizes.map((size) => scope.y(size))
    const steps = Array.from(heights, (y, i) => `V${y.toFixed(1)}H${scope.x((i + 1) / SAMPLES).toFixed(1)}`)
    trace.setAttribute("d", `M${scope.x(0)} ${scope.y(0)}${steps.join("")}V${scope.y(0)}`)
  }

  on(["probe"], () => {
    revision += 1
    live.repaint()
  })
  live.follow((fields) => {
    if (!scope.size[0]) return
    if (hasChanged(live.version, live.isPreviewing, revision, display, scope.size, analyser.size)) {
      drawEnvelope(fields)
      const top = drawSpectrum(analyser, fields.table, Math.min(Math.max(...display.harmonics.map(Math.abs)), MOST_REACH), (order) => levelAtProbe(fields, order))
      write(strongest, top.level > NOTHING_DB ? `Strongest: ${top.name}` : "Nothing arrives here.")
    }
    dot.setAttribute("transform", `translate(${scope.x(live.time)} ${heights[Math.floor(live.time * SAMPLES)]})`)
  })
}
