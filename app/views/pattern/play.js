// The period, played: the pattern at the cursor's instant, beside the main harmonic's.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { button, changeDetector, make, styleOf, write } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { orderName } from "../../browser/words.js"
import { harmonicCurve } from "./pattern.js"
import { PatternPlot } from "./plot.js"
import { addProbe } from "./probe_marker.js"

// So many instants set the scale.
const INSTANTS = 32

/** @param {HTMLElement} view */
export function mountPlay(view) {
  const play = button("", "Sweep a cursor through the period, or pause it.", live.togglePlaying)
  const slider = make("input", "", "", { type: "range", min: "0", max: "0.995", step: "0.005", title: "Scrub through the period by hand." })
  const [bar, reading, now, mean] = [make("div", "transport"), make("span", "muted spare"), make("span", "key", "Now"), make("span", "key")]
  slider.setAttribute("aria-label", "Time (periods)")
  slider.oninput = () => live.setCursor(slider.valueAsNumber)
  now.style.setProperty("--colour", "var(--wave)")
  bar.append(play, slider, reading, now, mean)
  view.append(bar)
  const plot = new PatternPlot(view, "The pattern at the cursor's instant")
  const [placeProbe, isRetimed, hasChanged] = [addProbe(plot), changeDetector(), changeDetector()]
  let top = 10

  live.follow((fields) => {
    const isOpen = plot.axes.size[0] > 0
    live.watch(view, isOpen)
    if (!isOpen) return
    const order = fields.reference
    if (!live.isHeld && isRetimed(live.version)) {
      const highest = Math.max(...Array.from({ length: INSTANTS }, (_, i) => Math.max(...fields.instantaneous(i / INSTANTS))))
      // In steps, so that the release of a drag seldom changes the scale.
      top = 10 * Math.ceil(Math.max(highest + 1, 1) / 10)
    }
    plot.lay(top, false, fields.table.phi)
    placeProbe()
    write(play, live.isPlaying ? "Pause" : "Play")
    if (!hasChanged(live.version, live.time, plot.layout, display.dark)) return
    plot.draw([[{ levels: fields.instantaneous(live.time), colour: styleOf(view, "wave"), width: 2.5 }], [harmonicCurve(fields, order)]])
    slider.value = String(live.time)
    write(reading, `t = ${live.time.toFixed(2)}`)
    write(mean, order ? orderName(order) : "Average")
    mean.style.setProperty("--colour", harmonicColour(order))
  })
}
