// The host of a page with no server. It answers the views' messages from what was recorded.

import { showDisplay } from "../browser/display.js"
import { events, host, publish } from "../browser/host.js"
import { notice } from "../browser/notices.js"
import { NOWHERE } from "../lessons/course.js"
import { keepWork, keptWork, student } from "../lessons/progress.js"
import { showControls } from "./controls.js"
import { unpacked } from "./packs.js"
import { replay, showResult, showWork } from "./stage.js"
import { Work } from "./work.js"
/** @import { Message } from "../browser/host.js" */
/** @import { Place, Step } from "../lessons/course.js" */
/** @import { Contents, RecordedLesson, Recording } from "./packs.js" */

const NEEDS_THE_ENGINE = ["remove-jammer", "edit-antennas", "edit-hardware"]

export class Player {
  /** @type {RecordedLesson[]} */
  lessons = []
  /** @type {Place} */
  place = NOWHERE
  isInLesson = false
  /** @type {Work | null} */
  work = null
  /** @type {{lesson: RecordedLesson, step: Step, scene: string} | null} What `work` is of, unless that is the free array. */
  #of = null
  /** @type {Work | null} It outlasts a visit to the lessons. */
  #explored = null
  /** Counts the scenes that were asked for, and is that of the last that has been set up. */
  #asked = 0
  #shown = 0
  #showControls = () => {}
  /** @type {(() => void) | null} */
  #stopReplay = null

  /** @param {Contents} contents */
  constructor(contents) {
    this.contents = contents
    Object.assign(host, { hasEngine: false, send: (/** @type {Message} */ message) => this.#take(message), isIdle: () => this.#shown === this.#asked && this.#shown > 0 })
  }

  /** Opens the lessons where they were left, or else the free array. @param {boolean} isInLesson */
  async open(isInLesson, afresh = false) {
    this.isInLesson = isInLesson
    const lesson = isInLesson ? this.lessons.find(({ name }) => name === this.place.lesson) : undefined
    const step = lesson?.steps.find(({ id }) => id === this.place.step)
    const hasAnswer = step?.answer && this.place.aids > step.hints.length
    const scene = hasAnswer ? "answer" : step?.predict?.outcome && this.place.guess !== null ? "outcome" : "start"
    if (this.work && !afresh && this.#of?.step === step && (this.#of?.scene ?? "start") === scene && host.isIdle()) return this.#answer()
    const number = ++this.#asked
    this.#endReplay()
    /** @type {Recording} */
    const recording = await unpacked(this.contents.packs[lesson && step ? lesson.recordings[step.id] : this.contents.explore])
    if (number !== this.#asked) return
    this.#shown = number
    this.#of = lesson && step ? { lesson, step, scene } : null
    const fresh = new Work(recording, recording.scenes[scene])
    const work = (this.work = this.#of ? fresh : (this.#explored ??= fresh))
    if (lesson && step?.checks.length && scene !== "answer" && !afresh) work.resume(keptWork(lesson.name, step.id).edits)
    showDisplay(work.scene.display)
    this.#showControls = showControls(work)
    showWork(work)
    this.#answer()
  }

  #endReplay() {
    this.#stopReplay?.()
    this.#stopReplay = null
  }

  /** @param {Work} work */
  #finishRun(work) {
    this.#endReplay()
    work.commit({ hasRun: true })
    showWork(work)
    this.#answer()
  }

  /** @param {Message} message */
  #move({ lesson, step, guess, aids, afresh }) {
    const isOtherStep = lesson !== this.place.lesson || step !== this.place.step
    if (this.contents.kind === "homework" && lesson) {
      if (guess || afresh) keepWork(lesson, step, { vote: guess ?? undefined })
      if (isOtherStep) guess = keptWork(lesson, step).vote ?? null
    }
    this.place = { lesson, step, guess, aids }
    this.open(true, afresh)
  }

  /** Returns the edit's number, which stays ahead of what any engine has drawn. @param {Message} message */
  #take(message) {
    const [{ work }, { kind, gesture = null }] = [this, message]
    if (kind === "lesson") this.#move(message)
    else if (kind === "group") this.open(message.name === "Learn")
    else if (NEEDS_THE_ENGINE.includes(kind)) notice("That needs the full workbench.")
    else if (work && host.isIdle()) {
      const wasReplaying = this.#stopReplay !== null
      if (kind !== "display") this.#endReplay()
      if (this.#change(work, message, gesture) || (wasReplaying && kind !== "display")) showWork(work)
      this.#answer()
    }
    return 1
  }

  /** Returns whether the views must be told. The editor shows its own edits. @param {Work} work @param {Message} message @param {unknown} gesture */
  #change(work, message, gesture) {
    switch (message.kind) {
      case "retime":
      case "paint":
        work.edit(/** @type {any} */ (message))
        return false
      case "take-back":
        work.takeBack(gesture)
        return true
      case "undo":
      case "redo":
        work.step(message.kind === "undo")
        return true
      case "setting":
        if (!work.set(message.name, message.value, gesture)) notice("That choice does not suit this design.", true)
        return true
      case "move-jammer":
        if (this.#of?.step.checks.length) notice("In a challenge the jammers stay where they are.")
        else work.moveJammer(message.index, message.angle, gesture)
        return true
      case "optimise":
        this.#stopReplay = replay(work, () => this.#finishRun(work))
        return false
      case "stop":
        work.commit({ hasRun: true })
        return true
      default:
        return message.kind === "display" && "phi_deg" in message.values
    }
  }

  /** What follows every message. */
  #answer() {
    const { work, place, isInLesson } = this
    if (!work) return
    if (!this.#stopReplay) showResult(work)
    this.#showControls()
    publish("status", { group: isInLesson ? "Learn" : "Explore", details: work.scene.views, isInLesson, place, canUndo: work.past.length > 0, canRedo: work.future.length > 0 })
    if (this.#of) {
      const { lesson, step, scene } = this.#of
      if (step.checks.length && scene !== "answer") keepWork(lesson.name, step.id, { edits: work.edits })
      publish("verdict", {
        of: [lesson.name, step.id],
        findings: work.isEdited ? [] : work.state.findings,
        standing: work.recording.isByHand && work.edits.hasRun ? "not by hand" : "open",
        author: scene === "answer" ? "" : student(),
        isChanged: Object.keys(work.edits).length > 0,
      })
    }
    queueMicrotask(() => events.dispatchEvent(new Event("idle")))
  }
}
