// A plot of level against angle, Cartesian or polar, that zooms. Its curves are on canvases.

import { Axes } from "../../browser/axes.js"
import { display } from "../../browser/display.js"
import { blank, make, placeIn, shape } from "../../browser/dom.js"
import { DEGREE, angleOf, clamp, isSame } from "../../physics/table.js"
/** @import { Numbers } from "../../physics/table.js" */
/** @typedef {{levels: Numbers, colour: string, width: number, alpha?: number, dashes?: number[]}} Curve At even angles from -90° to 90°. */

const MOST_ZOOM = 200

/** An angle from broadside as it is shown. @param {number} angle */
export function shownAngle(angle) {
  return display.from_axis ? 90 - angle : angle
}

export class PatternPlot {
  /** @type {{canvas: HTMLCanvasElement, curves: Curve[], layout: number}[]} */
  #layers = []
  /** The part in view, as shares of the whole from its bottom left corner. */
  zoom = { scale: 1, x: 0, y: 0 }
  /** Counts the changes of where things lie. */
  layout = 0
  isPolar = false

  /** @param {HTMLElement} parent @param {string} name */
  constructor(parent, name) {
    this.axes = new Axes(parent, name)
  }

  /** @param {number[]} range @param {number} from */
  #zoomed([low, high], from) {
    return [from, from + 1 / this.zoom.scale].map((share) => low + share * (high - low))
  }

  /** @param {number} top The highest level. @param {boolean} isPolar @param {number} [phi] The cut's, on a planar array. */
  lay(top, isPolar, phi) {
    const { floor_db: floor, sine, from_axis: fromAxis, presenting } = display
    const cut = phi === undefined ? "" : `, in the cut at φ = ${phi}°`
    const title = sine && !isPolar ? (fromAxis ? "cos θ, from the axis" : "sin θ, from broadside") : `Angle from ${fromAxis ? "the axis" : "broadside"} (°)`
    this.isPolar = isPolar
    if (isPolar) {
      /** @type {(aspect: number) => number[][]} */
      const ranges = (aspect) => {
        const height = Math.max(1.34, 2.7 / aspect)
        return [this.#zoomed([(-height * aspect) / 2, (height * aspect) / 2], this.zoom.x), this.#zoomed([0.53 - height / 2, 0.53 + height / 2], this.zoom.y)]
      }
      if (!this.axes.layBare(ranges, `${title}; rings in dB${cut}`, [floor, presenting])) return
      this.#drawRings()
    } else {
      const whole = sine ? [-1, 1] : fromAxis ? [0, 180] : [-90, 90]
      const across = { range: this.#zoomed(whole, this.zoom.x), title: title + cut, steps: sine ? [1, 2.5, 5] : [1, 1.5, 3, 4.5] }
      if (!this.axes.lay(across, { range: this.#zoomed([floor, top], this.zoom.y), title: "Level (dB)" }, presenting)) return
    }
    this.layout += 1
  }

  #drawRings() {
    const [{ axes }, floor] = [this, display.floor_db]
    const [x, y] = this.place(0, floor)
    const radius = y - this.place(0, 0)[1]
    const step = [10, 20, 40, 100].find((each) => (each * radius) / -floor > 2.6 * axes.em) ?? 100
    for (let level = 0; level > floor; level -= step) {
      const r = radius * (1 - level / floor)
      shape("path", { d: `M${x - r} ${y}a${r} ${r} 0 0 1 ${2 * r} 0` }, axes.grid)
      axes.write(String(level), x + r, y + 0.9 * axes.em)
    }
    for (let angle = -90; angle <= 90; angle += 30) {
      const [across, up] = [Math.sin(angle * DEGREE), Math.cos(angle * DEGREE)]
      shape("path", { d: `M${x} ${y}L${this.place(angle, 0)}` }, axes.grid)
      axes.write(`${shownAngle(angle)}°`, x + (radius + 1.6 * axes.em) * across, y - (radius + 0.9 * axes.em) * up, "tick")
    }
  }

  /** Where a point of a pattern lies in the plot's box. @param {number} angle @param {number} level */
  place(angle, level) {
    const { axes } = this
    if (!this.isPolar) return [axes.x(display.sine ? Math.sin(angle * DEGREE) : shownAngle(angle)), axes.y(level)]
    const radius = Math.max(1 - level / display.floor_db, 0)
    return [axes.x(radius * Math.sin(angle * DEGREE)), axes.y(radius * Math.cos(angle * DEGREE))]
  }

  /** The angle and the level under the pointer. @param {MouseEvent} event */
  locate(event) {
    const [x, y] = this.axes.valuesAt(placeIn(this.axes.box, event))
    if (this.isPolar) return [clamp(Math.atan2(x, y) / DEGREE, -90, 90), display.floor_db * (1 - Math.hypot(x, y))]
    return [display.sine ? angleOf(x) : clamp(shownAngle(x), -90, 90), y]
  }

  /** Zooms about a place in the box, and then moves the view by so many pixels. @param {number} factor @param {number[]} about */
  zoomBy(factor, [x, y], [right, down] = [0, 0]) {
    const [{ left, top, width, height }, before] = [this.axes.frame, this.zoom]
    const scale = clamp(before.scale * factor, 1, MOST_ZOOM)
    /** @type {(from: number, share: number, moved: number) => number} */
    const next = (from, share, moved) => clamp(from + share / before.scale - (share + moved) / scale, 0, 1 - 1 / scale)
    this.zoom = { scale, x: next(before.x, (x - left) / width, right / width), y: next(before.y, 1 - (y - top) / height, -down / height) }
  }

  /** Each layer is painted again only if its own curves have changed. Returns whether any was. @param {Curve[][]} layers */
  draw(layers) {
    const { left, top, width, height } = this.axes.frame
    let isPainted = false
    layers.forEach((curves, index) => {
      const layer = (this.#layers[index] ??= { canvas: this.axes.box.insertBefore(make("canvas"), this.axes.marks), curves: [], layout: -1 })
      /** @type {(curve: Curve, n: number) => boolean} */
      const isKept = ({ colour, levels }, n) => colour === layer.curves[n].colour && isSame(levels, layer.curves[n].levels)
      if (layer.layout === this.layout && layer.curves.length === curves.length && curves.every(isKept)) return
      Object.assign(layer, { layout: this.layout, curves })
      Object.assign(layer.canvas.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` })
      const context = blank(layer.canvas, [width, height])
      for (const curve of curves) this.#stroke(context, curve)
      isPainted = true
    })
    return isPainted
  }

  /** @param {CanvasRenderingContext2D} context @param {Curve} curve */
  #stroke(context, { levels, colour, width, alpha = 1, dashes = [] }) {
    const [{ frame }, path] = [this.axes, new Path2D()]
    let lastX = 0, lastY = 0, lastSide = -1, length = 0, isSkipping = true
    for (let i = 0; i < levels.length; i++) {
      const place = this.place((180 * i) / (levels.length - 1) - 90, levels[i])
      const x = place[0] - frame.left, y = place[1] - frame.top
      // Pieces that lie wholly beyond one side of the frame are left out.
      const side = Number(x < -4) + 2 * Number(x > frame.width + 4) + 4 * Number(y < -4) + 8 * Number(y > frame.height + 4)
      if (i === 0 || side & lastSide) isSkipping = true
      else {
        if (isSkipping) path.moveTo(lastX, lastY)
        path.lineTo(x, y)
        length += Math.min(frame.height, Math.abs(x - lastX) + Math.abs(y - lastY))
        isSkipping = false
      }
      lastX = x
      lastY = y
      lastSide = side
    }
    // Without a graphics card, a dense curve is ten times as quick in hairlines side by side.
    const isDense = length > 12 * Math.max(frame.width, frame.height)
    const passes = isDense ? Math.round(width * devicePixelRatio) : 1
    Object.assign(context, { strokeStyle: colour, globalAlpha: alpha, lineWidth: isDense ? 1 / devicePixelRatio : width, lineJoin: "bevel" })
    context.setLineDash(dashes)
    for (let pass = 0; pass < passes; pass++) {
      const offset = pass - (passes - 1) / 2
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, offset, offset)
      context.stroke(path)
    }
  }
}
