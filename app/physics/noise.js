// Random numbers that a seed repeats, so that a view holds still until something changes.

import { TURN, zeros } from "./table.js"

// Lehmer's generator, whose products stay exact in a double.
const [MULTIPLIER, MODULUS] = [48_271, 2 ** 31 - 1]

export class Noise {
  /** @param {number} seed */
  constructor(seed) {
    // Seeds that are close together must not begin alike.
    this.state = 1 + Math.floor(Math.abs(Math.sin(seed + 0.5)) * 1e15 % (MODULUS - 1))
  }

  /** Between 0 and 1, and never either. */
  uniform() {
    this.state = (this.state * MULTIPLIER) % MODULUS
    return this.state / MODULUS
  }

  /** From 0 to one under `count`. @param {number} count */
  whole(count) {
    return Math.floor(count * this.uniform())
  }

  /** Complex and normal. @param {number} count @param {number} power */
  white(count, power) {
    const values = zeros(count)
    for (let i = 0; i < count; i++) {
      const [size, phase] = [Math.sqrt(-power * Math.log(this.uniform())), TURN * this.uniform()]
      values.re[i] = size * Math.cos(phase)
      values.im[i] = size * Math.sin(phase)
    }
    return values
  }

  /** @param {number} count */
  permutation(count) {
    const keys = Array.from({ length: count }, () => this.uniform())
    return [...keys.keys()].sort((a, b) => keys[a] - keys[b])
  }
}
