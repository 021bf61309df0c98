// Taking the lessons: where a student is, and where each move leads. It knows nothing of the page.

/**
 * As `published.py` gives them.
 * @typedef {string | [tag: string, attributes: Record<string, string>, children: any[]]} Piece Text, or a node of MathML.
 * @typedef {Piece[][]} Prose Paragraphs.
 * @typedef {{text: Prose, watch: string, show: string[] | null, placed: string[]}} Scene
 * @typedef {{text: Prose, measure: string, harmonic: number, angle_deg: number, least: number | null, most: number | null, unit: string, digits: number}} Check
 * @typedef {{question: Prose, options: Prose[], right: number | null, outcome: Scene | null}} Prediction In a homework it has no answer.
 * @typedef {{question: Prose, unit: string, isNumber: boolean, right: [number: number, within: number] | null}} Ask
 * @typedef {Scene & {id: number, checks: Check[], hints: Prose[], predict: Prediction | null, ask: Ask | null, answer: Scene | null}} Step
 * @typedef {{name: string, title: string, steps: Step[]}} Lesson
 * @typedef {{lesson: string, step: number, guess: number | null, aids: number}} Place
 *   `step` is an id. `guess` is the option predicted, or 0 for a pass. `aids` counts the hints shown, and one more for the answer.
 * @typedef {{last?: [lesson: string, step: number], [done: string]: unknown}} Progress
 */

/** @type {Place} */
export const NOWHERE = { lesson: "", step: 0, guess: null, aids: 0 }

/** A link may name a step that has since been taken out. @param {Lesson} lesson @param {number} id */
function indexIn({ steps }, id) {
  const index = steps.findIndex((step) => step.id === id)
  return index < 0 ? Math.max(0, Math.min(id, steps.length - 1)) : index
}

export class Course {
  place = NOWHERE
  /** @type {Map<string, number>} How many aids each step had when it was left. */
  #aids = new Map()

  /** @param {Lesson[]} lessons */
  constructor(lessons) {
    this.lessons = lessons
  }

  get current() {
    const lesson = this.lessons.find(({ name }) => name === this.place.lesson)
    const index = lesson ? indexIn(lesson, this.place.step) : 0
    return lesson ? { lesson, index, step: lesson.steps[index] } : null
  }

  get isAsking() {
    return Boolean(this.current?.step.predict) && this.place.guess === null
  }

  get showsAnswer() {
    const step = this.current?.step
    return Boolean(step?.answer) && this.place.aids > (step?.hints.length ?? 0)
  }

  /** What the step shows now. @returns {Scene | null} */
  get scene() {
    const step = this.current?.step
    if (!step) return null
    return (this.showsAnswer ? step.answer : this.isAsking ? null : step.predict?.outcome) ?? step
  }

  /** @param {Lesson} lesson @param {number} index @returns {Place} */
  at({ name, steps }, index) {
    this.#aids.set(String([this.place.lesson, this.place.step]), this.place.aids)
    return { lesson: name, step: steps[index].id, guess: null, aids: this.#aids.get(String([name, steps[index].id])) ?? 0 }
  }

  /** The step to offer a student who has no lesson open. @param {Progress} progress */
  resumption(progress) {
    const left = this.lessons.filter(({ name }) => progress[`done:${name}`] !== true)
    const [name, id] = Array.isArray(progress.last) ? progress.last : []
    const begun = left.find((lesson) => lesson.name === name)
    return begun ? { lesson: begun, index: indexIn(begun, Number(id) || 0) } : { lesson: left[0] ?? this.lessons[0], index: 0 }
  }

  /** To a prediction's outcome if that is not shown yet, and otherwise to the next step, if any. */
  forward() {
    if (!this.current) return null
    const { lesson, index, step } = this.current
    if (this.isAsking && step.predict?.outcome) return { ...this.place, guess: 0 }
    if (index + 1 < lesson.steps.length) return this.at(lesson, index + 1)
    const following = this.lessons[this.lessons.indexOf(lesson) + 1]
    return following ? this.at(following, 0) : null
  }

  back() {
    return this.current?.index ? this.at(this.current.lesson, this.current.index - 1) : null
  }

  /** To the next hint, or after the last of them the worked answer. */
  help() {
    const step = this.current?.step
    return step && this.place.aids < step.hints.length + Number(Boolean(step.answer)) ? { ...this.place, aids: this.place.aids + 1 } : null
  }

  /** The step from its start. Hints that were seen stay. */
  again() {
    return { ...this.place, guess: null, aids: Math.min(this.place.aids, this.current?.step.hints.length ?? 0) }
  }
}
