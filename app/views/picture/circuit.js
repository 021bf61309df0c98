// The hardware under the waves: a source, its feed line, and a switch and an antenna for each
// element. The antennas stand to the waves' scale, and their lines fan out to give the switches room.

import { TURN, clamp } from "../../physics/table.js"
/** @import { Numbers } from "../../physics/table.js" */
/** @typedef {{size: number, phase: number | null}} Passed What a switch passes, from 0 to 1. An on-off switch has no phase. */
/** @typedef {Record<"bar" | "off" | "marked" | "muted" | "card" | "font", string>} Look */

// The least room, in pixels, in which a switch is drawn as a lever.
const LEVER_FROM = 5

export class Circuit {
  /** @param {Numbers} position @param {number[]} size @param {number} em */
  constructor(position, [width, height], em) {
    const [low, high] = [Math.min(...position), Math.max(...position)]
    this.position = position
    this.em = em
    this.isLarge = height > 16 * em
    this.depth = Math.min(0.42 * height, (this.isLarge ? 7.4 : 4.6) * em)
    // Wide enough that a beam has formed by the far edge, as long as its crests can be seen.
    const span = Math.max(24, Math.min(4.2 * (high - low), 44), 1.35 * (high - low))
    this.sky = { width, height: height - this.depth, origin: width / 2, middle: (low + high) / 2, scale: width / span }
    this.pitch = Math.min((width - 2 * (this.isLarge ? 5.2 : 1.9) * em) / position.length, 3.2 * em)
    /** @type {number[]} */
    this.columns = []
    const order = [...position.keys()].sort((a, b) => position[a] - position[b])
    order.forEach((n, rank) => (this.columns[n] = width / 2 + (rank - (order.length - 1) / 2) * this.pitch))
    /** @type {(share: number) => number} */
    const at = (share) => this.sky.height + share * this.depth
    this.y = { antenna: at(0), stem: at(0.14), fan: at(0.42), open: at(0.52), pivot: at(0.75), feed: at(0.88) }
    this.tip = Math.min(0.09 * this.depth, 0.42 * this.sky.scale * ((high - low) / (position.length - 1) || 1))
  }

  /** @param {number} position */
  #antennaX(position) {
    return this.sky.origin + (position - this.sky.middle) * this.sky.scale
  }

  /** The element whose antenna, line or switch is at a point. @param {number[]} place */
  elementAt([x, y]) {
    if (y < this.y.antenna - 4) return null
    const share = clamp((y - this.y.stem) / (this.y.fan - this.y.stem), 0, 1)
    const away = this.columns.map((column, n) => Math.abs(x - share * column - (1 - share) * this.#antennaX(this.position[n])))
    const least = Math.min(...away)
    return least <= Math.max(this.pitch / 2, 4) ? away.indexOf(least) : null
  }

  /** @param {CanvasRenderingContext2D} context @param {Passed[]} states @param {(n: number) => boolean} isMarked @param {Look} look */
  draw(context, states, isMarked, look) {
    const { y, em, columns } = this
    const thickness = clamp(this.pitch / 3, 0.6, this.isLarge ? 2 : 1.4)
    Object.assign(context, { lineCap: "round", lineJoin: "round" })
    // One path for each colour, since a long array has hundreds of lines.
    const paths = { off: new Path2D(), bar: this.#feed(), marked: new Path2D() }
    states.forEach((state, n) => this.#addBranch(paths[isMarked(n) ? "marked" : state.size > 0.02 ? "bar" : "off"], n, state, thickness))
    for (const name of /** @type {const} */ (["off", "bar", "marked"])) {
      Object.assign(context, { strokeStyle: look[name], lineWidth: name === "marked" ? thickness + 1.5 : thickness })
      context.stroke(paths[name])
    }
    if (!this.isLarge) return
    Object.assign(context, { fillStyle: look.muted, font: `${em}px ${look.font}`, textBaseline: "middle", textAlign: "right" })
    context.fillText("Switches", Math.min(...columns) - 0.8 * em, (y.open + y.fan) / 2 + 0.3 * em)
    context.fillText("Antennas", this.#antennaX(Math.min(...this.position)) - 1.4 * em, y.antenna + 0.6 * em)
    context.textAlign = "left"
    context.fillText("Feed", Math.max(...columns) + 0.8 * em, y.feed)
  }

  /** @param {Path2D} path @param {number} n @param {Passed} state @param {number} thickness */
  #addBranch(path, n, { size, phase }, thickness) {
    const [{ y, pitch, tip }, x, antenna] = [this, this.columns[n], this.#antennaX(this.position[n])]
    const length = y.pivot - y.open
    const swing = (1 - size) * Math.asin(Math.min(0.6, (0.6 * pitch) / length))
    path.moveTo(x, y.feed)
    path.lineTo(x, y.pivot)
    if (phase !== null && pitch >= 2 * LEVER_FROM) this.#addDial(path, x, size, phase)
    else if (pitch >= LEVER_FROM) path.lineTo(x + length * Math.sin(swing), y.pivot - length * Math.cos(swing))
    else path.lineTo(x, y.pivot - size * length)
    for (const contact of phase === null && pitch >= LEVER_FROM ? [y.pivot, y.open] : []) {
      path.moveTo(x + 0.8 * thickness, contact)
      path.arc(x, contact, 0.8 * thickness, 0, TURN)
    }
    path.moveTo(x, y.open)
    path.lineTo(x, y.fan)
    path.lineTo(antenna, y.stem)
    path.lineTo(antenna, y.antenna + 1.6 * tip)
    path.lineTo(antenna - tip, y.antenna)
    path.lineTo(antenna + tip, y.antenna)
    path.lineTo(antenna, y.antenna + 1.6 * tip)
  }

  /** A multi-level switch is a hand that shows its level and its phase. @param {Path2D} path @param {number} x @param {number} size @param {number} phase */
  #addDial(path, x, size, phase) {
    const { pivot, open } = this.y
    const [radius, centre] = [Math.min(0.42 * this.pitch, (pivot - open) / 2), (pivot + open) / 2]
    path.lineTo(x, centre + radius)
    path.arc(x, centre, radius, Math.PI / 2, 2.5 * Math.PI)
    path.moveTo(x, centre)
    path.lineTo(x + size * radius * Math.cos(phase), centre - size * radius * Math.sin(phase))
    path.moveTo(x, centre - radius)
    path.lineTo(x, open)
  }

  #feed() {
    const [radius, y] = [0.09 * this.depth + 1, this.y.feed]
    const x = Math.min(...this.columns) - radius - 0.6 * this.em
    const sine = `M${x - 0.6 * radius} ${y}q${0.3 * radius} ${-radius} ${0.6 * radius} 0t${0.6 * radius} 0`
    const path = new Path2D(`${sine}M${x + radius} ${y}H${Math.max(...this.columns)}M${x + radius} ${y}`)
    path.arc(x, y, radius, 0, TURN)
    return path
  }
}
