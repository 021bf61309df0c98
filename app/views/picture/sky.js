// The waves over a linear array, as pixels.

import { TURN } from "../../physics/table.js"
/** @import { Vector } from "../../physics/table.js" */
/** @import { Waves } from "../../physics/waves.js" */

const SHADES = 1024
// The opacity for each share of the main beam's field. It rises steeply, so that a sideband shows.
const OPACITY = Uint8Array.from({ length: SHADES + 1 }, (_, i) => (255 * 1.8 * i) / (SHADES + 0.8 * i))

/** The strongest field of the main pattern, which is full colour for every harmonic. @param {Vector} field */
export function brightest({ re, im }) {
  let most = 0
  for (let at = 0; at < re.length; at++) most = Math.max(most, re[at] * re[at] + im[at] * im[at])
  return Math.max(Math.sqrt(most), 1e-6)
}

/**
 * @param {ImageData} image @param {Waves} waves @param {Vector} field
 * @param {{full: number, colour: string, turn: number, share: number}} look
 *   `turn` is the carrier's phase in turns. The waves have come `share` of the way out.
 */
export function paintWaves(image, { reach, hasCrests, furthest }, { re, im }, { full, colour, turn, share }) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
  const [cosine, sine] = [Math.cos(TURN * turn), Math.sin(TURN * turn)]
  const [pixels, front, scale] = [image.data, share * furthest + 1e-3, SHADES / full]
  for (let at = 0; at < re.length; at++) {
    const size = Math.sqrt(re[at] * re[at] + im[at] * im[at])
    const shade = hasCrests ? 0.51 * size + 0.49 * (re[at] * cosine - im[at] * sine) : size
    pixels[4 * at] = red
    pixels[4 * at + 1] = green
    pixels[4 * at + 2] = blue
    pixels[4 * at + 3] = reach[at] > front ? 0 : OPACITY[Math.min(SHADES, shade * scale) | 0]
  }
}
