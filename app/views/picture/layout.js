// A planar array from above. Each element shows what its switch passes now, or a harmonic's excitation.

import { inkOnPhase, phaseColour } from "../../browser/colours.js"
import { DEGREE, TURN } from "../../physics/table.js"
/** @import { Plane } from "../../physics/plane.js" */
/** @import { Look, Passed } from "./circuit.js" */

export class Plan {
  /** @param {Plane} plane @param {number[]} size @param {number} em */
  constructor({ x, y }, [width, height], em) {
    const [left, right, low, high] = [Math.min(...x), Math.max(...x), Math.min(...y), Math.max(...y)]
    let gap = Math.max(right - left, high - low) || 1
    for (let n = 0; n < x.length; n++) for (let m = 0; m < n; m++) gap = Math.min(gap, Math.hypot(x[n] - x[m], y[n] - y[m]))
    const scale = Math.min((width - 2.4 * em) / (right - left + gap), (height - 4) / (high - low + gap), (5 * em) / gap)
    this.em = em
    this.height = height
    this.radius = Math.max(2.5, 0.42 * gap * scale)
    this.places = Array.from(x, (_, n) => [width / 2 + scale * (x[n] - (left + right) / 2), height / 2 - scale * (y[n] - (low + high) / 2)])
  }

  /** @param {number[]} place */
  elementAt([x, y]) {
    const away = this.places.map(([across, down]) => Math.hypot(across - x, down - y))
    const least = Math.min(...away)
    return least <= 1.2 * this.radius + 3 ? away.indexOf(least) : null
  }

  /** @param {number[][]} box Two opposite corners. */
  within([[x0, y0], [x1, y1]]) {
    return this.places.flatMap(([x, y], n) => ((x - x0) * (x - x1) <= 0 && (y - y0) * (y - y1) <= 0 ? n : []))
  }

  /** @param {CanvasRenderingContext2D} context @param {Passed[]} states @param {(n: number) => boolean} isMarked @param {Look} look */
  draw(context, states, isMarked, look) {
    const [{ radius, em }, bottom] = [this, this.height - 0.5 * this.em]
    Object.assign(context, { strokeStyle: look.muted, fillStyle: look.muted, font: `${0.9 * em}px ${look.font}`, textAlign: "center", textBaseline: "middle" })
    context.stroke(new Path2D(`M${0.4 * em} ${bottom - 0.8 * em}V${bottom}h${0.6 * em}`))
    context.fillText("x", 1.4 * em, bottom)
    context.fillText("y", 0.4 * em, bottom - 1.4 * em)
    states.forEach(({ size, phase }, n) => {
      const [x, y] = this.places[n]
      const [inner, outer] = [radius * Math.sqrt(size), radius].map((reach) => {
        const disc = new Path2D()
        disc.arc(x, y, reach, 0, TURN)
        return disc
      })
      context.fillStyle = phase === null ? look.bar : phaseColour(1, phase / DEGREE)
      context.fill(inner)
      Object.assign(context, { strokeStyle: isMarked(n) ? look.marked : look.off, lineWidth: isMarked(n) ? 2.5 : 1 })
      context.stroke(outer)
      if (radius < 0.6 * em) return
      const ink = phase === null ? look.card : inkOnPhase(1, phase / DEGREE)
      Object.assign(context, { fillStyle: size > 0.4 ? ink : look.muted, font: `${Math.min(em, radius * (n < 99 ? 1.15 : 0.9))}px ${look.font}` })
      context.fillText(String(n + 1), x, y + 0.5)
    })
  }
}
