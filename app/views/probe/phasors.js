// The elements' fields at the probe, for one harmonic: a chain of arrows, on rings of level.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { changeDetector, make, placeIn, shape, write } from "../../browser/dom.js"
import { on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { NOTHING_DB, figure, signed } from "../../browser/words.js"
import { probeField } from "./fields.js"
import { levelAtProbe } from "./probe.js"

const MARGIN = 18
const HEAD = 7
const REACH = 20
// An arrow gets its element's number if it is this many pixels long.
const NAMED_FROM = 34

/** @param {number[]} from @param {number[]} to */
function arrowPath([x0, y0], [x, y]) {
  const length = Math.hypot(x - x0, y - y0)
  const [dx, dy] = [x - x0, y - y0].map((part) => (part * Math.min(HEAD, length / 2)) / (length || 1))
  return `M${x0} ${y0}L${x} ${y}M${x - dx - dy / 2} ${y - dy + dx / 2}L${x} ${y}L${x - dx + dy / 2} ${y - dy - dx / 2}`
}

/** @param {HTMLElement} view */
export function mountPhasors(view) {
  const [side, box, total] = [make("div", "side"), make("div", "phasors"), make("p", "muted")]
  side.append(probeField("probe_deg"), probeField("probe_harmonic"), total)
  view.append(side, box)
  const svg = shape("svg", { role: "img", "aria-label": "The elements' fields, head to tail", "data-testid": "phasors" }, box)
  const [scale, arrows, sum] = [shape("g", { class: "scale" }, svg), shape("g", {}, svg), shape("path", { class: "sum" }, svg)]
  const [size, hasChanged, isOtherChain] = [live.sizeOf(box), changeDetector(), changeDetector()]
  let frame = { pixels: 0, centre: [0, 0] }, revision = 0
  /** @type {number[][]} */
  let places = []

  // The arrows are thin, so the pointer takes the nearest.
  svg.onpointermove = svg.onpointerdown = (event) => {
    const pointer = placeIn(svg, event)
    const away = places.slice(1).map(([x, y], n) => {
      const [x0, y0] = places[n]
      return Math.min(...[0.1, 0.3, 0.5, 0.7, 0.9].map((share) => Math.hypot(x0 + share * (x - x0) - pointer[0], y0 + share * (y - y0) - pointer[1])))
    })
    const least = Math.min(...away)
    live.point(least < REACH ? away.indexOf(least) : null)
  }
  svg.onpointerleave = ({ pointerType }) => pointerType === "touch" || live.point(null)

  /** @param {number[]} point */
  function place([x, y]) {
    return [size[0] / 2 + (x - frame.centre[0]) * frame.pixels, size[1] / 2 - (y - frame.centre[1]) * frame.pixels]
  }

  /** The frame holds still until the chain leaves it or gets lost in it. @param {number[][]} points */
  function fit(points) {
    const [low, high] = [Math.min, Math.max].map((pick) => [0, 1].map((axis) => pick(...points.map((point) => point[axis]))))
    const pixels = Math.min(...[0, 1].map((axis) => (size[axis] - 2 * MARGIN) / Math.max(high[axis] - low[axis], 1e-9)))
    const isInside = points.every((point) => place(point).every((at, axis) => at >= MARGIN / 2 && at <= size[axis] - MARGIN / 2))
    if (!isOtherChain(size, display.probe_harmonic) && pixels < 2 * frame.pixels && isInside) return
    frame = { pixels: Math.max(1e-9, 0.85 * pixels), centre: low.map((value, axis) => (value + high[axis]) / 2) }
    const [cx, cy] = place([0, 0])
    scale.replaceChildren()
    shape("path", { d: `M0 ${cy}H${size[0]}M${cx} 0V${size[1]}` }, scale)
    if (!points.flat().some(Boolean)) return
    const [room, way] = cx > size[0] / 2 ? [cx, -1] : [size[0] - cx, 1]
    for (let level = Math.min(10 * Math.floor(2 * Math.log10((room - 30) / frame.pixels)), 10); ; level -= 10) {
      const r = frame.pixels * 10 ** (level / 20)
      if (!(r > 28)) break
      shape("circle", { cx, cy, r }, scale)
      shape("text", { x: cx + way * r, y: cy + (cy > size[1] - 24 ? -10 : 12) }, scale, `${level} dB`)
    }
  }

  on(["probe"], () => {
    revision += 1
    live.repaint()
  })
  live.follow((fields) => {
    const { probe_deg: angle, probe_harmonic: order } = display
    if (!size[0] || !hasChanged(live.version, live.isPreviewing, revision, angle, order, live.pointed, [...live.selected], size)) return
    const [terms, points] = [fields.phasors(order, angle), [[0, 0]]]
    terms.forEach(([x, y], n) => points.push([points[n][0] + x, points[n][1] + y]))
    fit(points)
    while (arrows.children.length > terms.length) arrows.lastChild?.remove()
    while (arrows.children.length < terms.length) shape("g", {}, arrows).append(shape("path", {}), shape("text", {}))
    places = points.map(place)
    terms.forEach((_, n) => {
      const [arrow, [x0, y0], [x, y]] = [arrows.children[n], places[n], places[n + 1]]
      const [path, name] = arrow.children
      const isNamed = Math.hypot(x - x0, y - y0) > NAMED_FROM || n === live.pointed || (live.selected.has(n) && live.selected.size < 9)
      arrow.setAttribute("class", `arrow ${n === live.pointed ? "pointed" : live.selected.has(n) ? "selected" : ""}`)
      path.setAttribute("d", arrowPath([x0, y0], [x, y]))
      write(name, isNamed ? String(n + 1) : "")
      if (isNamed) name.setAttribute("transform", `translate(${(x0 + x) / 2} ${(y0 + y) / 2 - 10})`)
    })
    sum.setAttribute("d", arrowPath(places[0], places[terms.length]))
    svg.style.color = harmonicColour(order)
    const level = levelAtProbe(fields, order)
    const outcome = level > NOTHING_DB ? `The thin arrow is their sum: ${figure(level, "dB")}.` : terms.flat().some(Boolean) ? "They cancel exactly." : "No element radiates it."
    write(total, `Each arrow is one element's field on harmonic ${signed(order)}. ${outcome}`)
  })
}
