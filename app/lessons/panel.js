// The lessons' panel: a step's text, its question, its checks and its aids.
// Its buttons are made once and stay, so that none drops the focus.

import { display } from "../browser/display.js"
import { button, changeDetector, make, part, write } from "../browser/dom.js"
import { feeds, host, on } from "../browser/host.js"
import { chooseOnEnter } from "../browser/keys.js"
import { live } from "../browser/live.js"
import { clearNotices } from "../browser/notices.js"
import { arrange, spotlight } from "../browser/screen.js"
import { askBox } from "./ask.js"
import { Course, NOWHERE } from "./course.js"
import { keepWork, keptWork, note, progress, student } from "./progress.js"
import { inline, paragraphs } from "./prose.js"
import { mountVerdict, verdictOn } from "./verdict.js"
/** @import { Place, Step } from "./course.js" */

const WELCOME = "Each lesson sets up its own arrays, asks what you expect, and ends in a challenge."
/** @type {Record<string, "forward" | "back">} For a clicker, or the keys, in Present. */
const MOVES = { ArrowRight: "forward", ArrowDown: "forward", PageDown: "forward", ArrowLeft: "back", ArrowUp: "back", PageUp: "back" }

export class LessonPanel {
  course = new Course([])
  menu = make("select", "", "", { title: "Choose a lesson; it sets up its own design. With the keys, Enter opens it." })
  back = button("Back", "Go to the step before.", () => this.go(this.course.back()), "back")
  next = button("Next", "Go on.", () => this.go(this.course.forward()), "primary")
  help = button("Hint", "Show one more hint, and then the answer.", () => this.go(this.course.help()))
  reset = button("Reset this step", "Set this step up again.", () => this.go(this.course.again(), true), "reset")
  steps = make("div", "steps")
  place = make("span", "place")
  text = make("div", "prose", "", { tabIndex: -1 })
  options = make("div", "options")
  asked = make("div")
  aids = make("div", "prose")
  #isOtherPlace = changeDetector()
  #isOtherScene = changeDetector()
  #isOtherMenu = changeDetector()

  /** @param {HTMLElement} head @param {HTMLElement} foot The step's controls lie between the two. */
  constructor(head, foot) {
    /** @type {HTMLElement[]} */
    this.boxes = [head, foot]
    const verdict = make("div", "verdict")
    const buttons = make("div", "aid-buttons")
    this.menu.setAttribute("aria-label", "Lesson")
    for (const region of [this.text, this.aids]) region.setAttribute("aria-live", "polite")
    this.steps.append(this.back, this.place, this.next)
    buttons.append(this.help, this.reset)
    head.append(this.menu, this.steps, this.text, this.options, verdict)
    foot.append(this.asked, this.aids, buttons)
    chooseOnEnter(this.menu)
    this.menu.onchange = () => {
      const lesson = this.course.lessons.find(({ name }) => name === this.menu.value)
      this.go(lesson ? this.course.at(lesson, 0) : NOWHERE)
    }
    mountVerdict(verdict, this.course, () => this.#noteSolved())
    on(["lessons", "status", "verdict", "idle"], () => this.#adopt())
    live.follow(() => this.#showReset())
    addEventListener("keydown", (event) => this.#stepByKey(event), true)
  }

  /** @param {Place | null} place @param {boolean} afresh Whether a challenge begins again, and not as it was left. */
  go(place, afresh = false) {
    if (!place) return
    this.course.place = place
    clearNotices()
    const { current } = this.course
    if (current) note({ last: [place.lesson, place.step] })
    if (current && current.index + 1 === current.lesson.steps.length && !current.lesson.steps.some(({ checks }) => checks.length)) this.#finish()
    if (afresh) this.#isOtherScene()
    host.send({ kind: "lesson", ...place, afresh, student: student() })
    this.#show()
  }

  /** Goes to where the student left off. @param {import("./course.js").Lesson[]} lessons */
  resume(lessons) {
    this.course.lessons = lessons
    const { lesson, index } = this.course.resumption(progress())
    this.go(this.course.at(lesson, index))
  }

  #noteSolved() {
    if (!this.course.current) return
    const { lesson, step } = this.course.current
    keepWork(lesson.name, step.id, { solved: keptWork(lesson.name, step.id).edits ?? {} })
    if (lesson.steps.every(({ id, checks }) => !checks.length || keptWork(lesson.name, id).solved)) this.#finish()
  }

  #finish() {
    note({ [`done:${this.course.place.lesson}`]: true })
    this.#listLessons()
  }

  // The host's place is out of date until it has answered every move.
  #adopt() {
    this.course.lessons = feeds.lessons ?? []
    if (host.isIdle() && feeds.status) this.course.place = feeds.status.place
    this.#show()
  }

  /** Ahead of the editor and the sliders, which keep the focus after a drag. @param {KeyboardEvent} event */
  #stepByKey(event) {
    const [target] = event.composedPath()
    const isTyping = target instanceof Element && target.matches("input[type=text], textarea") && event.key.startsWith("Arrow")
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.shiftKey)
    if (!(display.presenting && feeds.status?.isInLesson && MOVES[event.key] && isPlain) || isTyping) return
    event.preventDefault()
    event.stopPropagation()
    if (event.repeat) return
    if (this.course.current) this.go(this.course[MOVES[event.key]]())
    else this.resume(this.course.lessons)
  }

  #listLessons() {
    const done = progress()
    const titles = this.course.lessons.map(({ name, title }, index) => [`${index + 1}. ${title}${done[`done:${name}`] === true ? " ✓" : ""}`, name])
    if (!this.#isOtherMenu(titles, this.course.place.lesson)) return
    this.menu.replaceChildren(new Option("Choose a lesson …", ""), ...titles.map(([title, name]) => new Option(title, name)))
    this.menu.value = this.course.current?.lesson.name ?? ""
  }

  #showReset() {
    const isWanted = Boolean(this.course.current) && (verdictOn(this.course)?.isChanged || live.isPreviewing || this.course.place.guess !== null || this.course.showsAnswer)
    if (!isWanted && document.activeElement === this.reset) this.text.focus({ preventScroll: true })
    if (this.reset.hidden === isWanted) this.reset.hidden = !isWanted
  }

  #show() {
    const { course } = this
    const isOpen = Boolean(feeds.status?.isInLesson && course.lessons.length)
    this.#listLessons()
    this.#showReset()
    if (!this.#isOtherPlace(course.place, isOpen, course.lessons.length)) return
    const [current, scene] = isOpen ? [course.current, course.scene] : [null, null]
    const focused = document.activeElement
    for (const box of this.boxes) box.hidden = !isOpen
    document.documentElement.classList.toggle("in-step", Boolean(current))
    document.documentElement.classList.toggle("in-challenge", Boolean(current?.step.checks.length))
    this.steps.hidden = !current
    this.options.replaceChildren()
    this.#showAids(current?.step)
    if (current) this.#showStep(current.step, current.index, current.lesson.steps.length)
    else if (isOpen) this.#showWelcome()
    // A hint is read where its button was, beside whatever the student has in view.
    if (this.#isOtherScene(current && [course.place.lesson, course.place.step, course.isAsking, course.showsAnswer])) {
      part("#controls").scrollTop = 0
      this.asked.replaceChildren(...(current?.step.ask ? askBox(current.step.ask, current.lesson.name, current.step.id) : []))
      arrange(scene?.show ?? null, scene?.placed)
      live.choose([])
      spotlight(scene?.watch ?? "")
    }
    if (isOpen && focused instanceof HTMLElement && focused !== document.body && !focused.offsetWidth) this.text.focus({ preventScroll: true })
    live.repaint()
  }

  #showWelcome() {
    const { lesson, index } = this.course.resumption(progress())
    const label = `${progress().last ? "Continue" : "Start"}: ${lesson.title}${index ? `, step ${index + 1}` : ""}`
    this.text.replaceChildren(make("p", "", WELCOME))
    this.options.append(button(label, "Go to that step.", () => this.go(this.course.at(lesson, index)), "primary"))
  }

  /** @param {Step} step @param {number} index @param {number} count */
  #showStep({ text, predict, answer, checks }, index, count) {
    const [{ course }, { guess }] = [this, this.course.place]
    const isLast = index + 1 === count && !(course.isAsking && predict?.outcome)
    write(this.place, checks.length ? `Challenge, ${index + 1} of ${count}` : `Step ${index + 1} of ${count}`)
    write(this.next, isLast && course.forward() ? "Next lesson" : "Next")
    this.back.setAttribute("aria-disabled", String(index === 0))
    this.next.setAttribute("aria-disabled", String(!course.forward()))
    if (answer && course.showsAnswer) return this.text.replaceChildren(...paragraphs(answer.text, "", "Answer: "))
    if (!predict) return this.text.replaceChildren(...paragraphs(text))
    const question = paragraphs(predict.question, "question")
    if (guess === null) {
      this.text.replaceChildren(...paragraphs(text), ...question)
      predict.options.forEach((option, place) => {
        this.options.appendChild(button("", "Choose this, and see.", () => this.go({ ...course.place, guess: place + 1 }))).append(...inline(option))
      })
      return
    }
    if (!predict.right || !predict.outcome) {
      const choice = paragraphs(predict.options[guess - 1] ?? [], "", "Your answer: ")
      return this.text.replaceChildren(...paragraphs(text), ...question, ...choice, make("p", "muted", "To change it, reset this step."))
    }
    const [lead, style] = guess === 0 ? ["The answer: ", ""] : guess === predict.right ? ["Right: ", "met"] : ["Not so. The answer: ", "unmet"]
    const right = paragraphs(predict.options[predict.right - 1], `question ${style}`, lead)
    for (const asked of question) asked.className = "muted"
    this.text.replaceChildren(...paragraphs(text, "muted spare"), ...question, ...right, ...paragraphs(predict.outcome.text))
  }

  /** @param {Step | undefined} step */
  #showAids(step) {
    const [{ aids }, hints] = [this.course.place, step?.hints ?? []]
    // The answer says all that the hints did.
    const shown = this.course.showsAnswer ? [] : hints.slice(0, aids)
    this.aids.replaceChildren(...shown.flatMap((hint, index) => paragraphs(hint, "aid", `Hint ${index + 1}: `)))
    write(this.help, aids >= hints.length ? "Show the answer" : aids ? "Next hint" : "Hint")
    this.help.hidden = !step || !this.course.help()
  }
}
