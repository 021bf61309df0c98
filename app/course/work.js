// A student's work in one scene: a recorded state, and the edits made to it. It knows nothing of the page.

import { commonField } from "../physics/deviations.js"
import { DEGREE, isSame } from "../physics/table.js"
/** @import { Table } from "../physics/table.js" */
/** @import { RecordedScene, Recording } from "./packs.js" */

/**
 * What a hand-in holds of it. Each part is there only if the student changed it.
 * @typedef {object} Edits
 * @property {Record<string, any>} [settings] The fields' values.
 * @property {boolean} [hasRun]
 * @property {number[]} [start]
 * @property {number[]} [duration]
 * @property {number[]} [state] A code's.
 * @property {number[]} [jammers] Their angles.
 */

export class Work {
  /** @type {Edits} */
  edits = {}
  /** @type {Edits[]} */
  past = []
  /** @type {Edits[]} */
  future = []
  /** @type {unknown} */
  #gesture = null

  /** @param {Recording} recording @param {RecordedScene} scene */
  constructor(recording, scene) {
    this.recording = recording
    this.scene = scene
  }

  /** The number of the state that some edits begin from, if one was recorded. @param {Edits} edits */
  stateFor({ settings, hasRun, jammers }) {
    const { fields = [], grid = [], run, jammerStates } = this.scene
    if (hasRun) return run?.frames.at(-1)
    if (jammers && jammerStates) return jammerStates[Math.round(jammers[0]) + 90]
    if (!settings) return this.scene.state
    const places = fields.map(({ name, values }) => values.indexOf(settings[name]))
    return places.includes(-1) ? undefined : (grid[places.reduce((at, place, n) => at * fields[n].values.length + place, 0)] ?? undefined)
  }

  get state() {
    return this.recording.states[this.stateFor(this.edits) ?? this.scene.state]
  }

  /** Whether the design is no longer one whose figures the engine recorded. */
  get isEdited() {
    const { start, state, jammers } = this.edits
    return Boolean(start || state || (jammers && !this.scene.jammerStates))
  }

  /** Takes on edits that were kept from an earlier visit, if they still fit. @param {Edits | undefined} edits */
  resume(edits = {}) {
    const state = this.recording.states[this.stateFor(edits) ?? -1]
    const fits = state && [edits.start, edits.duration, edits.state].every((column) => !column || column.length === state.table.start.length)
    if (fits) this.edits = edits
  }

  /** As one step of Undo, or as more of the same gesture. @param {Edits} edits @param {unknown} gesture */
  commit(edits, gesture = null) {
    if (gesture === null || gesture !== this.#gesture) this.past.push(this.edits)
    Object.assign(this, { edits, future: [] })
    this.#gesture = gesture
  }

  /** @param {boolean} isBackwards */
  step(isBackwards) {
    const [from, to] = isBackwards ? [this.past, this.future] : [this.future, this.past]
    const edits = from.pop()
    if (!edits) return
    to.push(this.edits)
    this.edits = edits
    this.#gesture = null
  }

  /** @param {unknown} gesture */
  takeBack(gesture) {
    if (gesture === this.#gesture) this.step(true)
  }

  /** @param {{rows: number[], gesture: unknown, start?: number[], duration?: number[], state?: number}} message From the editor. */
  edit({ rows, gesture, ...changed }) {
    const [table, edits] = [this.table(), { ...this.edits }]
    if (changed.state === undefined) Object.assign(edits, { start: [...table.start], duration: [...table.duration] })
    else edits.state = [...(table.state ?? [])]
    rows.forEach((row, at) => {
      if (edits.start && changed.start) edits.start[row] = changed.start[at]
      if (edits.duration && changed.duration) edits.duration[row] = changed.duration[at]
      if (edits.state && changed.state !== undefined) edits.state[row] = changed.state
    })
    this.commit(edits, gesture)
  }

  get settings() {
    return this.edits.settings ?? Object.fromEntries((this.scene.fields ?? []).map(({ name, value }) => [name, value]))
  }

  /** Returns whether that value was recorded. Edits stay if the field leaves the timing alone. @param {string} name @param {unknown} value @param {unknown} gesture */
  set(name, value, gesture) {
    const [settings, { start, duration }, before] = [{ ...this.settings, [name]: value }, this.edits, this.state.table]
    const after = this.recording.states[this.stateFor({ settings }) ?? -1]?.table
    if (!after) return false
    const keepsTiming = start && isSame(after.start, before.start) && isSame(after.duration, before.duration)
    this.commit(keepsTiming ? { settings, start, duration } : { settings }, gesture)
    return true
  }

  /** @param {number} index @param {number} angle @param {unknown} gesture */
  moveJammer(index, angle, gesture) {
    const jammers = this.edits.jammers ?? this.state.design.scenario.jammers.map((/** @type {any} */ jammer) => jammer.angle_deg)
    const moved = Object.assign([...jammers], { [index]: angle })
    this.commit(this.scene.jammerStates ? { jammers: moved.map(Math.round) } : { ...this.edits, jammers: moved }, gesture)
  }

  /** The design as the views take it. @param {number} [phi] The cut, if not the one that was recorded. @returns {Table} */
  table(phi) {
    const { start, duration, state, jammers } = this.edits
    /** @type {Table} */
    const table = { ...this.recording.antennas[this.state.antennas], ...this.state.table, ...(start && { start, duration }) }
    if (state && table.states) {
      const levels = state.map((each) => table.states?.[each] ?? [0, 0])
      const [real, imag] = [Math.cos, Math.sin].map((part) => levels.map(([size, degrees]) => size * part(degrees * DEGREE)))
      Object.assign(table, { state, real, imag, reference: null })
    }
    if (jammers) {
      const [signal, ...others] = table.reception.sources
      const phis = this.state.design.scenario.jammers.map((/** @type {any} */ jammer) => (jammer.phi_deg ?? 0) * DEGREE)
      const moved = others.map(({ power }, n) => ({ u: Math.sin(jammers[n] * DEGREE) * Math.cos(phis[n]), v: Math.sin(jammers[n] * DEGREE) * Math.sin(phis[n]), power }))
      table.reception = { ...table.reception, sources: [signal, ...moved] }
    }
    return phi === undefined || phi === table.phi ? table : inCut(table, phi)
  }

  /** The design as its file holds it. */
  design() {
    const [design, { start, duration, state, jammers }, { states }] = [structuredClone(this.state.design), this.edits, this.state.table]
    if (start) Object.assign(design.pulses, { start, duration })
    if (state && states) Object.assign(design.pulses, { level: state.map((each) => states[each][0]), level_phase_deg: state.map((each) => states[each][1]) })
    jammers?.forEach((angle, n) => (design.scenario.jammers[n].angle_deg = angle))
    if (start || state) design.origin.settings.edited = true
    return design
  }
}

/** A planar array's table for another cut. @param {Table} table @param {number} phi @returns {Table} */
function inCut(table, phi) {
  const { x, y, elementSky, elementPhis = 1, points } = table
  if (!x || !y) return table
  const [across, up] = [Math.cos(phi * DEGREE), Math.sin(phi * DEGREE)]
  const sines = Array.from({ length: points }, (_, i) => Math.sin(((180 * i) / (points - 1) - 90) * DEGREE))
  const elementField = elementSky && sines.map((sine) => commonField(elementSky, elementPhis, sine * across, sine * up))
  return { ...table, phi, position: Array.from(x, (_, n) => x[n] * across + y[n] * up), elementField }
}
