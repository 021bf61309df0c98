// The editor's state: its timing, what is selected, and the edit under way. Bars move at once; the host follows.

import { host } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { Timing } from "../../physics/timing.js"
/** @import { Message } from "../../browser/host.js" */
/** @import { Table } from "../../physics/table.js" */
/** @import { Part } from "../../physics/timing.js" */
/** @import { Stroke } from "./code.js" */

/** @type {Record<Part, ("start" | "duration")[]>} */
const CHANGED_BY = { body: ["start"], end: ["duration"], start: ["start", "duration"] }

/** Pulses that the pointer holds. */
export class Grip {
  change = 0

  /** @param {Timing} timing @param {number[]} rows @param {Part} part @param {number} gesture */
  constructor(timing, rows, part, gesture) {
    this.rows = rows
    this.part = part
    this.gesture = gesture
    this.before = { start: [...timing.start], duration: [...timing.duration] }
    this.apply = timing.grip(rows, part)
  }

  /** When a run or a control has changed the design under the pointer. @param {Timing} timing */
  carryOver(timing) {
    if (!this.change) this.before = { start: [...timing.start], duration: [...timing.duration] }
    for (const name of CHANGED_BY[this.part]) for (const row of this.rows) timing[name][row] = this.before[name][row]
    this.apply = timing.grip(this.rows, this.part)
    if (this.change) this.apply(this.change)
  }
}

export class Edits {
  /** @type {Set<number>} */
  selected = new Set()
  /** The row that the keys move on from. */
  focus = 0
  /** @type {Grip | null} */
  grip = null
  /** @type {Message | null} The last edit, while the pointer or a key has not let go of it. */
  held = null
  /** Counts the timings that have other rows than the one before. */
  shape = 0

  /** @param {Table} table @param {(rows: number[]) => void} redraw */
  constructor(table, redraw) {
    this.timing = new Timing(table)
    this.redraw = redraw
    live.show(this.timing)
  }

  /**
   * The host's table is out of date until it has answered every edit, except that a drag's rows can be
   * carried over to it. Returns whether it was taken.
   * @param {Table} table
   */
  adopt(table) {
    if (table.revision === this.timing.table.revision) return false
    const isSameShape = String(table.element) === String(this.timing.element)
    if (!isSameShape && (this.grip || this.held)) this.abandon()
    if (!this.grip && (this.held || !host.isIdle())) return false
    if (!isSameShape) this.selected = new Set()
    this.shape += Number(!isSameShape)
    this.timing = new Timing(table)
    this.grip?.carryOver(this.timing)
    live.show(this.timing)
    return true
  }

  /** @param {Iterable<number>} rows */
  select(rows) {
    const { timing } = this
    this.selected = new Set(timing.table.states ? rows : timing.withCompanions(rows))
    live.select(new Set([...this.selected].map((row) => timing.element[row])))
    this.redraw([])
  }

  /** @param {string} kind @param {number[]} rows @param {number} gesture @param {object} values */
  #publish(kind, rows, gesture, values) {
    const { timing } = this
    this.held = { kind, gesture, revision: timing.table.revision, count: timing.start.length, rows, ...values }
    live.edited(host.send({ ...this.held, held: true }), true)
    this.redraw(rows)
  }

  /** Only what the gesture changes is sent, since the rest may be out of date. @param {number[]} rows @param {Part} part @param {number} gesture */
  retimed(rows, part, gesture) {
    this.#publish("retime", rows, gesture, Object.fromEntries(CHANGED_BY[part].map((name) => [name, rows.map((row) => this.timing[name][row])])))
  }

  /** @param {number[]} rows @param {Part} part @param {number} change @param {number} gesture */
  nudge(rows, part, change, gesture) {
    this.timing.grip(rows, part)(change)
    this.retimed(rows, part, gesture)
  }

  /** @param {Stroke} stroke @param {number[]} to */
  paint(stroke, to) {
    if (stroke.reach(this.timing, to)) this.#publish("paint", [...stroke.rows], stroke.gesture, { state: stroke.state })
  }

  /** Sends the last edit again, to say that the pointer or the key has let go of it. */
  letGo() {
    if (this.held) live.edited(host.send(this.held), false)
    this.grip = this.held = null
  }

  /** Ends a drag, and has the host take back whatever it has had of it. */
  abandon() {
    if (this.held) live.edited(host.send({ kind: "take-back", gesture: this.held.gesture }), false)
    this.grip = this.held = null
  }

  /** @param {string} kind */
  command(kind) {
    host.send({ kind, count: this.timing.start.length, rows: [...this.selected] })
  }
}
