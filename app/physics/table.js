// What the engine tells the browser of a design. `views/preview/table.py` writes it.
// Times are fractions of the period, places are in wavelengths, and a row is one pulse.

/**
 * @typedef {number[] | Float64Array | Float32Array} Numbers
 * @typedef {{re: Float64Array, im: Float64Array}} Vector One complex number for each element.
 * @typedef {{u: number, v: number, power: number}} Lobe A point of a pattern, most often a top.
 * @typedef {{u: number, v: number, radius: number, isWhole: boolean}} Region
 *   Where a goal wants a beam: a cone, with its radius in degrees. A shaped beam fills it whole.
 */

/**
 * @typedef {object} Table
 * @property {Numbers} element Each row's element.
 * @property {Numbers} start
 * @property {Numbers} duration
 * @property {Numbers} [rise]
 * @property {Numbers} [real] With `imag`, each row's level, unless all are on-off.
 * @property {Numbers} [imag]
 * @property {Numbers} [plain] 1 for each element that is on-off, unless all are.
 * @property {[size: number, degrees: number][]} [states] Those of a code that can be painted.
 * @property {Numbers} [state] Each of its slots'.
 * @property {number} [ticks]
 * @property {number} [minTicks]
 * @property {number} [leak] The share of the field that an open switch passes.
 * @property {Numbers} [leakReal]
 * @property {Numbers} [leakImag]
 * @property {[real: number, imag: number]} [reflection] Of an open switch.
 * @property {Numbers} position Along the cut: for a planar array, its shadow on that plane.
 * @property {Numbers} weightReal
 * @property {Numbers} weightImag
 * @property {number} points How many angles the cut has, evenly from -90° to 90°.
 * @property {Numbers} [elementField] At those angles.
 * @property {number | null} reference The order whose peak is 0 dB; null for a code that has been painted since.
 * @property {number[]} useful The orders that are marked so, if any.
 * @property {Record<number, Region[]>} regions By the order of each goal's harmonic.
 * @property {{order: number, sources: Lobe[]}} reception The signal, then the jammers, over the noise.
 * @property {{u: number, v: number} | null} user The direction that it was scrambled for.
 * @property {number} excess The element's declared gain over that of its shape.
 * @property {boolean} isRealised Whether a unit wave's field has the realised gain for its square.
 * @property {number | null} carrierHz
 * @property {number | null} modulationHz
 * @property {Numbers} [x] With `y`, a planar array's places.
 * @property {Numbers} [y]
 * @property {number} [phi] The cut's, in degrees.
 * @property {Numbers} [mapSines] The u and the v of the maps.
 * @property {Numbers} [elementSky] A planar array's element's field, by θ and φ.
 * @property {number} [elementPhis]
 * @property {boolean} [hasAntennas]
 * @property {Numbers} [overlapReal] The cross powers, unless the elements are isotropic. Matrices go column by column.
 * @property {Numbers} [overlapImag]
 * @property {Numbers} [scatteringReal]
 * @property {Numbers} [scatteringImag]
 * @property {Numbers} [currentsReal] What each antenna radiates for a wave into each port.
 * @property {Numbers} [currentsImag]
 * @property {Numbers} [ownReal] Each element's pattern over the common one, by θ, φ and element.
 * @property {Numbers} [ownImag]
 * @property {Numbers} [crossReal] The same in the other polarisation.
 * @property {Numbers} [crossImag]
 * @property {number} [ownPhis]
 * @property {number} [revision]
 */

export const TURN = 2 * Math.PI
export const DEGREE = Math.PI / 180
const LEAST_RATIO = 1e-30

/** @type {(x: number) => number} */
export const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x))
/** @type {(time: number) => number} */
export const wrap = (time) => ((time % 1) + 1) % 1
/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value))
/** @type {(powerRatio: number) => number} */
export const decibels = (powerRatio) => 10 * Math.log10(Math.max(powerRatio, LEAST_RATIO))
/** @type {(count: number) => Vector} */
export const zeros = (count) => ({ re: new Float64Array(count), im: new Float64Array(count) })
/** @type {(sine: number) => number} */
export const angleOf = (sine) => Math.asin(clamp(sine, -1, 1)) / DEGREE

/** @type {(one: ArrayLike<number>, other: ArrayLike<number>) => boolean} */
export function isSame(one, other) {
  if (one.length !== other.length) return false
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false
  return true
}
