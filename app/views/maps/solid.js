// One harmonic's pattern as a solid over the array, whose radius is the level in dB. Drag to turn it.

import { display } from "../../browser/display.js"
import { blank, changeDetector, fontSize, make, setAttributes, styleOf } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { orderName } from "../../browser/words.js"
import { DEGREE, TURN, clamp, decibels } from "../../physics/table.js"
import { SHADES, Scale, peakOf } from "./shades.js"
/** @import { Fields } from "../../physics/fields.js" */
/** @import { Plane } from "../../physics/plane.js" */
/** @typedef {{place: number[], shade: number, radius: number}} Corner */
/** @typedef {(place: number[]) => number[]} Projector To pixels, with a depth that grows towards the viewer. */

const [RINGS, SPOKES] = [45, 120]
const TURN_A_PIXEL = 0.5
/** @type {Record<string, number[]>} */
const TURNS_A_KEY = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] }

/** Ring after ring from the top. @param {Fields} fields @param {Plane} plane @param {number} order @param {Scale} scale */
function cornersOf(fields, plane, order, scale) {
  const [excitations, peak] = [fields.excitations(order), fields.peakPower()]
  /** @type {Corner[]} */
  const corners = []
  for (let ring = 0; ring <= RINGS; ring++) {
    const [out, up] = [Math.sin((ring / RINGS) * 90 * DEGREE), Math.cos((ring / RINGS) * 90 * DEGREE)]
    for (let spoke = 0; spoke < SPOKES; spoke++) {
      const [u, v] = [Math.cos, Math.sin].map((part) => out * part((TURN * spoke) / SPOKES))
      const level = decibels(plane.powerAt(excitations, u, v) / peak)
      const radius = Math.max(0, 1 - level / display.floor_db)
      corners.push({ place: [radius * u, radius * v, radius * up], shade: scale.shadeOf(level), radius })
    }
  }
  return corners
}

/** @param {number[]} size @param {{azimuth: number, elevation: number}} eye @param {number} reach @returns {Projector} */
function projector([width, height], { azimuth, elevation }, reach) {
  const [cosA, sinA, cosE, sinE] = [azimuth, elevation].flatMap((angle) => [Math.cos(angle * DEGREE), Math.sin(angle * DEGREE)])
  const [above, below] = [1.16, Math.max(0.3, 1.05 * sinE)]
  const scale = Math.min(width / 2.2, height / (above + below)) / reach
  const origin = height / 2 + ((above - below) / 2) * scale * reach
  return ([x, y, z]) => {
    const near = x * cosA + y * sinA
    return [width / 2 + scale * (y * cosA - x * sinA), origin - scale * (z * cosE - near * sinE), scale * (near * cosE + z * sinE)]
  }
}

/** @param {CanvasRenderingContext2D} context @param {Projector} project @param {Plane} plane @param {number} reach */
function drawGround(context, project, { x, y }, reach) {
  /** @type {(points: number[][]) => Path2D} */
  const path = (points) => new Path2D(`M${points.map((point) => project(point).slice(0, 2)).join("L")}`)
  context.globalAlpha = 0.5
  context.stroke(path(Array.from({ length: 73 }, (_, i) => [0.9 * reach * Math.cos(5 * i * DEGREE), 0.9 * reach * Math.sin(5 * i * DEGREE), 0])))
  const [x0, y0] = [x, y].map((values) => (Math.max(...values) + Math.min(...values)) / 2)
  const step = (1.2 * reach) / (Math.max(...[x, y].map((values) => Math.max(...values) - Math.min(...values))) || 1)
  for (let n = 0; n < x.length; n++) {
    const [across, down] = project([step * (x[n] - x0), step * (y[n] - y0), 0])
    context.fillRect(across - 1.5, down - 1.5, 3, 3)
  }
  context.globalAlpha = 1
  for (const [name, tip] of Object.entries({ x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1.1] })) {
    const [across, down] = project(tip.map((part) => 1.02 * reach * part))
    context.stroke(path([[0, 0, 0], tip.map((part) => 0.96 * reach * part)]))
    context.fillText(name, across, down)
  }
}

/** @param {CanvasRenderingContext2D} context @param {Projector} project @param {Corner[]} corners */
function drawSolid(context, project, corners) {
  const [points, faces] = [corners.map(({ place }) => project(place)), /** @type {{ring: number[], depth: number}[]} */ ([])]
  for (let at = 0; at < RINGS * SPOKES; at++) {
    const next = at + 1 - ((at + 1) % SPOKES ? 0 : SPOKES)
    const ring = [at, next, next + SPOKES, at + SPOKES]
    if (ring.some((corner) => corners[corner].radius > 0.02)) faces.push({ ring, depth: ring.reduce((sum, corner) => sum + points[corner][2], 0) })
  }
  for (const { ring } of faces.sort((one, other) => one.depth - other.depth)) {
    const [a, b, c, d] = ring.map((corner) => points[corner])
    // A face is darker as it turns from the viewer.
    const [p, q] = [[a, c], [b, d]].map(([one, other]) => other.map((part, axis) => part - one[axis]))
    const normal = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]]
    const light = 0.68 + (0.32 * Math.abs(normal[2])) / (Math.hypot(...normal) || 1)
    const colour = SHADES[ring.reduce((sum, corner) => sum + corners[corner].shade, 0) >> 2]
    context.fillStyle = context.strokeStyle = `rgb(${colour.map((part) => Math.round(part * light))})`
    context.beginPath()
    for (const [x, y] of [a, b, c, d]) context.lineTo(x, y)
    context.closePath()
    context.fill()
    context.stroke()
  }
}

/** @param {HTMLElement} view */
export function mountSolid(view) {
  const [box, canvas, menu, scale] = [make("div", "solid"), make("canvas"), make("select"), new Scale()]
  box.append(canvas, menu)
  view.append(box, scale.key, make("div", "status", "Drag to turn it. The radius is the level in dB, and the dots are the elements."))
  const label = "The pattern in three dimensions. Drag, or use the arrow keys, to turn it."
  setAttributes(canvas, { tabindex: 0, role: "img", "aria-label": label, "data-testid": "pattern-3d" })
  menu.setAttribute("aria-label", "Harmonic in 3D")
  menu.onchange = live.repaint
  const [size, eye] = [live.sizeOf(box), { azimuth: 30, elevation: 25 }]
  const [areOtherOrders, isOtherShape, hasChanged] = [0, 1, 2].map(changeDetector)
  /** @type {Corner[]} */
  let corners = []

  live.follow((fields, figures) => {
    const [{ plane, table }, { harmonics }] = [fields, display]
    if (!size[1] || !plane) return
    const main = Object.keys(table.regions).map(Number).find(Boolean) ?? fields.reference
    if (areOtherOrders(harmonics, main)) {
      menu.replaceChildren(...harmonics.map((order) => new Option(orderName(order), String(order))))
      menu.value = String(harmonics.includes(main) ? main : harmonics[0])
    }
    const isNew = isOtherShape(live.version, menu.value, display.floor_db)
    if (isNew) {
      scale.fit([peakOf(figures, Number(menu.value))])
      corners = cornersOf(fields, plane, Number(menu.value), scale)
    }
    if (!hasChanged(eye, size, display.dark) && !isNew) return
    const reach = corners.reduce((most, { radius }) => Math.max(most, radius), 1)
    const [context, project, ink] = [blank(canvas, size), projector(size, eye, reach), styleOf(view, "muted")]
    Object.assign(context, { strokeStyle: ink, fillStyle: ink, font: `${fontSize(view)}px ${styleOf(view, "font")}`, textAlign: "center", textBaseline: "middle" })
    drawGround(context, project, plane, reach)
    drawSolid(context, project, corners)
    canvas.dataset.azimuth = String(Math.round(eye.azimuth))
  })

  /** @param {number[]} by Degrees across and up. */
  function turn([across, up]) {
    eye.azimuth = (eye.azimuth - across + 360) % 360
    eye.elevation = clamp(eye.elevation + up, 0, 90)
    live.repaint()
  }

  canvas.onpointerdown = (began) => {
    let from = began
    canvas.setPointerCapture(began.pointerId)
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return
      turn([TURN_A_PIXEL * (event.clientX - from.clientX), TURN_A_PIXEL * (event.clientY - from.clientY)])
      from = event
    }
  }
  canvas.onkeydown = (event) => {
    if (!TURNS_A_KEY[event.key]) return
    event.preventDefault()
    turn(TURNS_A_KEY[event.key])
  }
}
