// A challenge's checks, as the browser works them out. It mirrors `challenge.py`, and a test holds it to that.

import { Finder } from "../physics/finding.js"
import { interferenceDb } from "../physics/ofdm.js"
/** @import { Figures } from "../physics/figures.js" */
/** @import { Check } from "./course.js" */
/** @typedef {{value: number | null, holds: boolean}} Finding */

const [LEVEL_TOLERANCE_DB, FAR_DB, BOUND_SNR_DB] = [0.05, 100, -10]

/** @param {Figures} figures @param {Check} check */
function levelAt({ fields, isOn }, { harmonic, angle_deg: angle }) {
  if (!isOn) return null
  // A check's cut is the x-z plane, whichever is on screen.
  const power = fields.plane?.powerAt(fields.excitations(harmonic), Math.sin((angle * Math.PI) / 180), 0)
  return power === undefined ? fields.levelAt(harmonic, angle) : 10 * Math.log10(Math.max(power / fields.peakPower(), 1e-30))
}

/** @param {Figures} figures @param {Check} check */
function bound({ fields }, { angle_deg: angle }) {
  const degrees = new Finder(fields).bound(angle, 0, BOUND_SNR_DB)
  return Number.isFinite(degrees) ? degrees : null
}

/** @type {Record<string, (figures: Figures, check: Check) => number | null>} Only the engine can tell which goals are missed. */
const MEASURES = {
  level_db: (figures, { harmonic }) => figures.level(harmonic),
  sll_db: (figures, { harmonic }) => figures.sll(harmonic),
  peak_deg: (figures, { harmonic }) => figures.peakAngle(harmonic),
  hpbw_deg: (figures, { harmonic }) => figures.widthAlongX(harmonic),
  gain_dbi: (figures, { harmonic }) => figures.gains(harmonic).gain,
  level_at_db: levelAt,
  bound_deg: bound,
  interference_db: ({ fields, isOn }, { angle_deg: angle }) => (isOn ? Math.min(interferenceDb(fields, angle), FAR_DB) : null),
  loss_percent: (figures) => figures.loss,
  feed_percent: (figures) => figures.feed,
  switches: (figures) => figures.switches,
  worst_sideband_db: (figures) => figures.worst?.level ?? null,
  sinr_db: (figures) => figures.sinr,
}

/** @param {Figures} figures @param {Check} check @returns {Finding | null} Null if it takes the engine. */
export function finding(figures, check) {
  const { measure, least, most, unit } = check
  if (!(measure in MEASURES)) return null
  const value = MEASURES[measure](figures, check)
  // A pattern with no beam has no sidelobes, but that is not what a challenge is after.
  if (!figures.isOn || (measure === "sll_db" && figures.width(check.harmonic) === null)) return { value, holds: false }
  // A level that does not exist is under any ceiling.
  if (value === null) return { value, holds: unit === "dB" && least === null }
  const tolerance = unit.startsWith("dB") ? LEVEL_TOLERANCE_DB : 1e-6
  return { value, holds: value <= (most ?? Infinity) + tolerance && value >= (least ?? -Infinity) - tolerance }
}
