// The readouts that there are, and which of them suit a design.

import { figure, orderName } from "../../browser/words.js"
/** @import { Figures } from "../../physics/figures.js" */

/**
 * @typedef {object} Readout
 * @property {string} label
 * @property {string} [plain] What a beginner reads in its place.
 * @property {string} unit
 * @property {number} better 1 if more is better, -1 if less is.
 * @property {string} hint
 * @property {number} [digits]
 * @property {(figures: Figures, main: number, facts: Facts) => number | null} [of] Without it, only the engine knows it.
 */
/**
 * What the engine adds of a design, as `readouts.py` publishes it.
 * @typedef {object} Facts
 * @property {Record<string, number | null>} values Of the readouts that suit it.
 * @property {Record<string, number | null>} pinned
 * @property {number | null} worstOrder
 * @property {number | null} beamOrder The weakest useful sideband.
 * @property {boolean} isFirstUseful
 * @property {boolean} isSimulated Whether the array has errors that it does not know.
 * @property {string} split How a split beam makes its figures mislead.
 * @property {(number | null)[] | null} widths A planar array's, along x and y.
 */

/** @type {Record<string, Readout>} */
export const READOUTS = {
  sll: { label: "SLL", plain: "Sidelobes", unit: "dB", better: -1, of: (f, main) => f.sll(main), hint: "Sidelobe level: the highest lobe outside the main beam, against its peak." },
  sbl1: { label: "SBL1", plain: "First sideband", unit: "dB", better: -1, of: (f) => f.sideband(1), hint: "Sideband level: the highest point of the unwanted harmonics ±1, against the main beam." },
  sbl2: { label: "SBL2", unit: "dB", better: -1, of: (f) => f.sideband(2), hint: "The highest point of harmonics ±2, against the main beam." },
  worst: { label: "Worst h", unit: "dB", better: -1, of: (f) => f.worst?.level ?? null, hint: "The highest point of all unwanted harmonics, against the 0 dB peak." },
  loss: { label: "Loss", plain: "Power lost", unit: "%", better: -1, of: (f) => f.loss, hint: "The share of the radiated power outside the useful harmonics." },
  useful: { label: "Useful", unit: "%", better: 1, of: (f) => (f.loss === null ? null : 100 - f.loss), hint: "The share of the radiated power on the harmonics marked useful." },
  sinr: { label: "SINR", plain: "Signal/jammers", unit: "dB", better: 1, of: (f) => f.sinr, hint: "The wanted signal's power over that of the jammers and the noise." },
  hpbw: { label: "Beamwidth", unit: "°", better: -1, digits: 2, of: (f, main) => f.width(main), hint: "The main beam's width at half its peak power." },
  directivity: { label: "Directivity", unit: "dBi", better: 1, of: (f, main) => f.gains(main).directivity, hint: "The main beam's peak against all the power radiated, sidebands included." },
  gain: { label: "Gain", unit: "dBi", better: 1, of: (f, main) => f.gains(main).gain, hint: "The main beam's peak against the power fed in, some of which open switches absorb." },
  "beam-gain": { label: "Gain", unit: "dBi", better: 1, of: (f, main, { beamOrder }) => f.gains(beamOrder ?? main).gain, hint: "The gain of the weakest useful sideband." },
  feed: { label: "Feed eff.", plain: "Passes the switches", unit: "%", better: 1, of: (f) => f.feed, hint: "The share of the power fed in that passes the switches." },
  reflected: { label: "Reflected", unit: "%", better: -1, hint: "The share of the power past the switches that the antennas send back." },
  switches: { label: "Switches", unit: "", better: -1, digits: 0, of: (f) => f.switches, hint: "How many elements are switched, not always on or always off." },
}

/** A readout as this design labels it. @param {string} name @param {Facts} facts @returns {Readout} */
export function readoutFor(name, { worstOrder, beamOrder, isFirstUseful, isSimulated, split, widths }) {
  const usual = READOUTS[name]
  if (name === "sll" && split) return { ...usual, label: "SLL, split beam", plain: "Sidelobes, split beam", hint: split }
  if (name === "hpbw" && split) return { ...usual, label: "One hump", plain: "Width of one hump", hint: split }
  if (name === "hpbw" && widths) {
    return { ...usual, hint: `The half-power width where it is widest. It is ${figure(widths[0], "°")} along x and ${figure(widths[1], "°")} along y.` }
  }
  if (name === "sinr" && isSimulated) return { ...usual, label: "SINR, true", of: undefined, hint: "The SINR of the simulated array, with the errors that it does not know." }
  if (name === "worst" && worstOrder !== null) return { ...usual, label: `Worst, ${orderName(worstOrder)}` }
  if (name === "beam-gain" && beamOrder !== null) return { ...usual, label: `Gain, ${orderName(beamOrder)}` }
  if (name === "sbl1" && isFirstUseful) return { ...usual, label: "Level of ±1", plain: undefined, better: 1, hint: "The peak of the useful harmonics ±1, against the main beam." }
  return usual
}

/** The few for a beginner. A harmonic that is well above the first is not kept from them. @param {Facts["values"]} values */
export function essential(values) {
  const isHidden = values.worst !== null && values.worst > (values.sbl1 ?? -Infinity) + 1
  const fifth = "sinr" in values ? "sinr" : isHidden ? "worst" : "beam-gain" in values ? "beam-gain" : "switches"
  return ["sll", "sbl1", "loss", "hpbw", fifth]
}
