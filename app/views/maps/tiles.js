// A u-v map for each harmonic. Dragging across one turns the cut, and takes the probe there.

import { harmonicColour } from "../../browser/colours.js"
import { changeDisplay, display } from "../../browser/display.js"
import { blank, changeDetector, fontSize, make, placeIn, setAttributes, styleOf, write } from "../../browser/dom.js"
import { feeds, on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { figure, orderName } from "../../browser/words.js"
import { DEGREE, TURN, angleOf, decibels } from "../../physics/table.js"
import { SHADES, Scale, peakOf } from "./shades.js"
/** @import { Fields } from "../../physics/fields.js" */
/** @import { Plane } from "../../physics/plane.js" */
/** @import { Peak } from "./shades.js" */

const HELP =
  "Inside the circle are all directions in front of the array, with broadside in the middle. Drag to turn the cut. " +
  "+ is the peak, ◇ the highest sidelobe, × a null or a jammer, and a dotted outline a goal's main region."
const AXES = "u = sin θ cos φ across, v = sin θ sin φ up"
const GAP = 6
// How much of the page's colour veils what is out of sight.
const VEIL = 0.57

/** @param {number[]} centre @param {number} radius */
function circle([x, y], radius, path = new Path2D()) {
  path.moveTo(x + radius, y)
  path.arc(x, y, radius, 0, TURN)
  return path
}

/** @param {HTMLElement} view */
export function mountMaps(view) {
  const [tiles, status, scale, pixels] = [make("div", "tiles"), make("div", "status", AXES), new Scale(), make("canvas")]
  view.append(tiles, scale.key, status)
  const [room, isOtherLayout, hasChanged] = [live.sizeOf(tiles), changeDetector(), changeDetector()]
  let side = 0, em = 13, revision = 0, look = { card: "", ink: "", font: "" }

  /** @param {PointerEvent} event @param {HTMLCanvasElement} canvas @param {number} order */
  function point(event, canvas, order) {
    const { fields } = live
    if (!fields?.plane) return
    const [[x, y], reach] = [placeIn(canvas, event), -fields.plane.sines[0]]
    const [u, v] = [reach * ((2 * x) / canvas.clientWidth - 1), reach * (1 - (2 * y) / canvas.clientHeight)]
    const [theta, phi] = [Math.round(angleOf(Math.hypot(u, v))), (Math.round(Math.atan2(v, u) / DEGREE) + 360) % 360]
    const level = figure(decibels(fields.plane.powerAt(fields.excitations(order), u, v) / fields.peakPower()), "dB")
    const reading = Math.hypot(u, v) > 1 ? "out of sight, so nothing radiates" : `θ ${theta}°, φ ${phi}°, ${orderName(order)}: ${level}`
    write(status, `u ${u.toFixed(2)}, v ${v.toFixed(2)}: ${reading}`)
    if (canvas.hasPointerCapture(event.pointerId)) changeDisplay({ phi_deg: phi, probe_deg: theta }, "cut")
  }

  /** @param {number} order */
  function newTile(order) {
    const [tile, name, canvas] = [make("div", "tile"), make("div", "name"), make("canvas", "", "", { title: HELP })]
    name.append(make("b", "", orderName(order)), make("span"))
    name.style.setProperty("--colour", harmonicColour(order))
    setAttributes(canvas, { role: "img", "aria-label": `${orderName(order)} over u and v`, "data-testid": `map-${order}` })
    canvas.onpointerleave = () => write(status, AXES)
    canvas.onpointermove = (event) => point(event, canvas, order)
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId)
      point(event, canvas, order)
    }
    tile.append(name, canvas)
    return tile
  }

  /** The most room for each, with a line of text over it. */
  function layOut() {
    const count = display.harmonics.length
    em = fontSize(view)
    look = { card: styleOf(view, "card"), ink: styleOf(view, "ink"), font: styleOf(view, "font") }
    /** @type {(columns: number) => number} */
    const fitted = (columns) => Math.min((room[0] + GAP) / columns, (room[1] + GAP) / Math.ceil(count / columns) - 1.4 * em) - GAP
    const columns = Array.from({ length: count }, (_, i) => i + 1).reduce((best, each) => (fitted(each) > fitted(best) ? each : best))
    side = Math.max(20, Math.floor(fitted(columns)))
    tiles.style.gridTemplateColumns = `repeat(${columns}, ${side}px)`
    tiles.replaceChildren(...display.harmonics.map(newTile))
  }

  /** @param {Float64Array} levels @param {number} count */
  function shaded(levels, count) {
    const image = new ImageData(count, count)
    for (let j = 0, at = 0; j < count; j++) {
      for (let i = 0, to = 4 * count * (count - 1 - j); i < count; i++, at++, to += 4) {
        const colour = SHADES[scale.shadeOf(levels[at])]
        for (let channel = 0; channel < 3; channel++) image.data[to + channel] = colour[channel]
        image.data[to + 3] = 255
      }
    }
    Object.assign(pixels, { width: count, height: count }).getContext("2d")?.putImageData(image, 0, 0)
    return pixels
  }

  /** @param {HTMLCanvasElement} canvas @param {Fields} fields @param {Plane} plane @param {number} order @param {Peak} found */
  function paintTile(canvas, fields, { size: count, sines }, order, { peak, sidelobe }) {
    const [context, radius] = [blank(canvas, [side, side]), side / 2 / -sines[0]]
    /** @type {(place: number[]) => number[]} */
    const at = ([u, v]) => [side / 2 + radius * u, side / 2 - radius * v]
    /** @type {(path: Path2D | string, strokeStyle: string, lineWidth: number, dashes?: number[]) => void} */
    const stroke = (path, strokeStyle, lineWidth, dashes = []) => {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dashes)
      context.stroke(new Path2D(path))
    }
    /** @type {(sine: number) => number[]} */
    const inCut = (sine) => at([sine * Math.cos(display.phi_deg * DEGREE), sine * Math.sin(display.phi_deg * DEGREE)])
    context.drawImage(shaded(fields.map(order), count), 0.5, 0.5, count - 1, count - 1, 0, 0, side, side)
    Object.assign(context, { fillStyle: look.card, globalAlpha: VEIL })
    context.fill(circle(at([0, 0]), radius, new Path2D(`M0 0H${side}V${side}H0Z`)), "evenodd")
    context.globalAlpha = 1
    stroke(circle(at([0, 0]), radius), "#fff", 1.5)
    stroke(`M${inCut(-1)}L${inCut(1)}`, "#fffa", 1, [4, 3])
    for (const outline of feeds.maps?.regions[order] ?? []) stroke(`M${outline.map(at).join("L")}`, "#fff", 1.2, [2, 2])
    for (const place of feeds.maps?.nulls[order] ?? []) stroke(`M${at(place)}m-4 -4l8 8m0 -8l-8 8`, "#ff5c85", 2)
    if (peak) stroke(`M${at(peak)}m-4 0h8m-4 -4v8`, "#000", 1.2)
    if (sidelobe) stroke(`M${at(sidelobe)}m-4 0l4 -4l4 4l-4 4z`, "#000", 1.2)
    stroke(circle(inCut(Math.sin(display.probe_deg * DEGREE)), 4.5), "#fff", 1.5)

    const letter = Math.min(em, 0.085 * side)
    Object.assign(context, { fillStyle: look.ink, font: `${letter}px ${look.font}`, textAlign: "center", textBaseline: "middle" })
    for (const sine of side > 300 ? [-1, -0.5, 0, 0.5, 1] : [-1, 0, 1]) {
      const [x, y] = at([sine, sine])
      context.fillText(String(sine), x + (sine === -1 ? 0.3 * letter : 0), side - 0.55 * letter)
      context.fillText(String(sine), 1 + 0.28 * letter * String(sine).length, y - (sine === -1 ? 0.4 * letter : 0))
    }
  }

  on(["maps"], () => {
    revision += 1
    live.repaint()
  })
  live.follow((fields, figures) => {
    const { plane } = fields
    if (!room[0] || !plane) return
    if (isOtherLayout(room, display.harmonics, display.dark, display.presenting)) layOut()
    if (!hasChanged(live.version, live.isPreviewing, revision, display, room)) return
    const peaks = display.harmonics.map((order) => peakOf(figures, order))
    scale.fit(peaks)
    display.harmonics.forEach((order, index) => {
      const [name, canvas] = tiles.children[index].children
      write(name.children[1], `: ${figure(peaks[index].level, side > 7.5 * em ? "dB" : "")}`)
      paintTile(/** @type {HTMLCanvasElement} */ (canvas), fields, plane, order, peaks[index])
    })
    view.dispatchEvent(new Event("tm-map-painted", { bubbles: true }))
  })
}
