// Colours that stand for a number. Those that stand for a thing are in page.css.

import { DEGREE } from "../physics/table.js"

// As in `io/export/colours.py`, and a test holds them to it.
const LOW_ORDERS = ["#1482CC", "#D55E00", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"]
const HIGH_ORDERS = ["#999933", "#AA4499", "#44AA99", "#7B6FE0", "#A6611A", "#CC6677", "#6699CC"]
export const OTHER_ORDERS = "#8492a2"

/** @param {number} order */
export function harmonicColour(order) {
  const rank = 2 * Math.abs(order) - Number(order > 0)
  return LOW_ORDERS[rank] ?? HIGH_ORDERS[(rank - LOW_ORDERS.length) % HIGH_ORDERS.length]
}

/**
 * From the bars' own slate at 0° to pale at 180°, and muted, so that none is taken for a harmonic's.
 * A weak level is greyer.
 * @param {number} size @param {number} degrees
 */
export function phaseColour(size, degrees) {
  const level = Math.min(1, size)
  return `oklch(${0.7 - 0.2 * level * Math.cos(degrees * DEGREE)} ${0.075 * level} ${265 + degrees})`
}

/** For text on that. @param {number} size @param {number} degrees */
export function inkOnPhase(size, degrees) {
  return Math.min(1, size) * Math.cos(degrees * DEGREE) > 0.68 ? "#fff" : "#000"
}
