// The patterns' card. Its curves are the engine's, except while that has yet to catch up.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { button, changeDetector, make, styleOf, withTestId, write } from "../../browser/dom.js"
import { feeds, on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { scene } from "../../browser/screen.js"
import { figure, orderName } from "../../browser/words.js"
import { addGestures } from "./gestures.js"
import { Overlays } from "./overlays.js"
import { PatternPlot, shownAngle } from "./plot.js"
import { addProbe } from "./probe_marker.js"
import { legend, toolbar } from "./toolbar.js"
/** @import { Fields } from "../../physics/fields.js" */
/** @import { Curve } from "./plot.js" */

// Of the pin, of each overlaid design, and of the ideal array, as in `pattern.py`.
const GHOST_DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3], [14, 6], [4, 3]]
const [PINNED, IDEAL] = [0, GHOST_DASHES.length - 1]
const NO_GOALS = { lines: [], grips: [], nulls: [], faults: [] }

/** Other designs' curves. @returns {Curve[]} */
function ghosts() {
  return GHOST_DASHES.flatMap((dashes, place) =>
    display.harmonics.flatMap((order) => {
      const levels = (place === IDEAL ? live.exact("curves") : feeds.curves)?.[`g${place}_${order}`]
      return levels ? { levels, colour: harmonicColour(order), width: 1.5, alpha: [PINNED, IDEAL].includes(place) ? 0.4 : 0.7, dashes } : []
    }),
  )
}

/** @param {Fields} fields @param {number} order @returns {Curve} */
export function harmonicCurve(fields, order) {
  return { levels: live.exact("curves")?.[`h${order}`] ?? fields.pattern(order), colour: harmonicColour(order), width: order < 0 ? 2.8 : 2 }
}

/** @param {HTMLElement} card */
export function mountPattern(card) {
  card.append(toolbar(), legend())
  const plot = new PatternPlot(card, "The harmonics' patterns: level against angle")
  const [{ box, grid }, overlays, placeProbe] = [plot.axes, new Overlays(plot), addProbe(plot)]
  const caption = box.appendChild(withTestId(make("span", "caption"), "own-pattern"))
  const whole = box.appendChild(button("Whole pattern", "Undo the zoom.", () => unzoom(), "whole"))
  const [areCurvesNew, areMarksNew, arePeaksNew, isOtherPlot] = [0, 1, 2, 3].map(changeDetector)
  let revision = 0, top = 0
  /** @type {Map<number, Curve>} */
  let curves = new Map()
  /** @type {MouseEvent | null} */
  let pointer = null

  function unzoom() {
    plot.zoomBy(0, [0, 0])
    live.repaint()
  }

  // In place of the axis's title, where it covers nothing.
  function showReading() {
    const angle = pointer && plot.locate(pointer)[0]
    const readings = [...curves].slice(0, Math.floor(plot.axes.size[0] / plot.axes.em / 9.5) || 1).map(([order, { levels }]) => {
      const level = levels[Math.round((((angle ?? 0) + 90) / 180) * (levels.length - 1))]
      return `${orderName(order)}: ${figure(level, "dB")}`
    })
    const title = grid.querySelector(".title")
    if (title) write(title, angle === null ? plot.axes.across.title : [figure(shownAngle(angle), "°"), ...readings].join("   "))
  }

  live.follow((fields) => {
    if (!plot.axes.size[0]) return
    const { harmonics, floor_db: floor, polar } = display
    // A zoom into another array's pattern would most likely show nothing.
    if (isOtherPlot(fields.count, polar, display.sine, display.from_axis, floor)) plot.zoomBy(0, [0, 0])
    const own = fields.table.hasAntennas && !live.isHeld && (live.pointed ?? Infinity) < fields.count ? live.pointed : null
    const isNew = areCurvesNew(live.version, live.isPreviewing, revision, harmonics, own, display.dark)
    if (isNew) curves = new Map([...harmonics].sort((a, b) => Math.abs(a) - Math.abs(b) || b - a).map((order) => [order, harmonicCurve(fields, order)]))
    // A code's sideband may rise far above its carrier.
    if (isNew && !live.isHeld) top = 5 * Math.ceil(Math.max(0, ...[...curves.values()].map(({ levels }) => Math.max(...levels) - 1.5)) / 5)
    const layout = plot.layout
    plot.lay(top - 0.06 * floor, polar, fields.table.phi)
    if (isNew || layout !== plot.layout) {
      // Lower orders go on top. The carrier has a layer of its own, since no shift changes it.
      const sidebands = [...curves].filter(([order]) => order).map(([, curve]) => curve).reverse()
      const uppermost = [curves.get(0) ?? [], own === null ? [] : { levels: fields.embedded(own), colour: styleOf(box, "marked"), width: 2 }].flat()
      plot.draw([ghosts(), sidebands, uppermost])
      write(caption, own === null ? "" : `Element ${own + 1} alone`)
      card.dispatchEvent(new Event("tm-painted", { bubbles: true }))
    }
    const hasGoals = scene.shown?.includes("goals") ?? true
    if (feeds.marks && areMarksNew(revision, plot.layout, live.isPreviewing, hasGoals)) overlays.draw({ ...feeds.marks, ...(hasGoals ? {} : NO_GOALS) }, !live.isPreviewing)
    whole.hidden = plot.zoom.scale === 1
    placeProbe()
    showReading()
  })
  live.follow((_, figures) => {
    const isShown = plot.axes.size[0] > 0 && !live.isHeld
    if (arePeaksNew(isShown && [live.version, display.harmonics, plot.layout])) overlays.drawPeaks(isShown ? figures : null)
  })

  on(["curves", "marks"], () => {
    revision += 1
    live.repaint()
  })
  for (const name of /** @type {const} */ (["pointermove", "pointerleave"])) {
    box.addEventListener(name, (event) => {
      pointer = name === "pointermove" && event.pointerType === "mouse" && !event.buttons ? event : null
      showReading()
    })
  }
  addGestures(plot, overlays)
  return plot
}
