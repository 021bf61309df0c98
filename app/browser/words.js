// Numbers as the page writes them.

/** A level under this is what rounding leaves of an exact cancellation. */
export const NOTHING_DB = -200
/** @type {[scale: number, unit: string][]} */
const FREQUENCY_UNITS = [[1e12, "THz"], [1e9, "GHz"], [1e6, "MHz"], [1e3, "kHz"]]
/** @type {[scale: number, unit: string][]} */
const TIME_UNITS = [[1, "s"], [1e3, "ms"], [1e6, "µs"]]

/** A number with its unit, or a dash where the figure does not exist. @param {number | null | undefined} value */
export function figure(value, unit = "", digits = 1) {
  if (value === null || value === undefined) return "–"
  if (unit.startsWith("dB") && value < NOTHING_DB) return "nothing"
  const text = value.toFixed(digits).replace(/^-(?=[0.]*$)/, "")
  return text + (["°", "%", ""].includes(unit) ? unit : ` ${unit}`)
}

/** @type {(value: number, digits?: number) => string} */
export const rounded = (value, digits = 4) => String(Number(value.toPrecision(digits)))
/** @type {(order: number) => string} */
export const signed = (order) => (order > 0 ? `+${order}` : String(order))
/** @type {(order: number) => string} */
export const orderName = (order) => `h = ${signed(order)}`

/** @param {number} hertz @returns {[scale: number, unit: string]} */
export function frequencyUnit(hertz) {
  return FREQUENCY_UNITS.find(([scale]) => Math.abs(hertz) >= scale) ?? [1, "Hz"]
}

/** With the digits to tell a sideband from its carrier. @param {number} hertz */
function frequencyText(hertz) {
  const [scale, unit] = frequencyUnit(hertz)
  return `${rounded(hertz / scale, 12)} ${unit}`
}

/** @param {number | null} modulationHz */
export function periodText(modulationHz) {
  if (!modulationHz) return ""
  const [scale, unit] = TIME_UNITS.find(([scale]) => scale >= modulationHz) ?? [1e9, "ns"]
  return ` of ${rounded(scale / modulationHz)} ${unit}`
}

/**
 * A harmonic's frequency, in hertz as far as the design gives them.
 * @param {{carrierHz: number | null, modulationHz: number | null}} design @param {number} order
 */
export function lineName({ carrierHz, modulationHz }, order) {
  if (carrierHz && (modulationHz || order === 0)) return frequencyText(carrierHz + order * (modulationHz ?? 0))
  if (order === 0) return "f0"
  const multiple = Math.abs(order) === 1 ? "fp" : `${Math.abs(order)}·fp`
  return `f0 ${order > 0 ? "+" : "-"} ${modulationHz ? frequencyText(Math.abs(order) * modulationHz) : multiple}`
}

/** What a person meant, with either decimal mark; NaN if that is not a number. @param {string} text */
export function typedNumber(text) {
  return text.trim() ? Number(text.replace("−", "-").replace(",", ".")) : NaN
}
