// Under a challenge: each check as it stands, and whether the challenge is solved.

import { changeDetector, make, withTestId, write } from "../browser/dom.js"
import { feeds, on } from "../browser/host.js"
import { live } from "../browser/live.js"
import { figure } from "../browser/words.js"
import { finding } from "./checks.js"
import { student } from "./progress.js"
import { inline } from "./prose.js"
/** @import { Finding } from "./checks.js" */
/** @import { Course } from "./course.js" */

/**
 * What the host says of the step.
 * @typedef {object} Verdict
 * @property {[lesson: string, step: number]} of
 * @property {Finding[]} findings The engine's, where there is one.
 * @property {"open" | "undone" | "not by hand"} standing
 * @property {string} author The `student` who made this design from the step's start, if any did.
 * @property {boolean} isChanged Whether the design is no longer the one that the step set up.
 */

/** @type {Record<string, string[]>} */
const NOTES = {
  open: ["", ""],
  undone: ["warning", "Undo has gone back past this step. Press Redo, or reset the step."],
  "not by hand": ["unmet", "By hand: a method made this timing. Press Undo, or reset the step."],
  answer: ["warning", "This began from the worked answer. Reset the step to earn the tick yourself."],
  borrowed: ["warning", "This meets the checks, but it did not begin here. Reset the step to earn the tick yourself."],
  solved: ["solved", "Solved. Well done!"],
}

/** The host's verdict, if it is on the step in view. @param {Course} course @returns {Verdict | null} */
export function verdictOn({ current }) {
  return current && String(feeds.verdict?.of) === String([current.lesson.name, current.step.id]) ? feeds.verdict : null
}

/** @param {HTMLElement} box @param {Course} course @param {() => void} onSolved */
export function mountVerdict(box, course, onSolved) {
  const [outcome, list, hasChanged] = [box.appendChild(make("div")), box.appendChild(make("div")), changeDetector()]
  const [isOtherNote, areOtherChecks] = [changeDetector(), changeDetector()]
  outcome.setAttribute("role", "status")
  on(["verdict"], live.repaint)
  live.followPaced((_, figures) => {
    const verdict = verdictOn(course)
    if (!hasChanged(live.version, live.isPreviewing, live.isHeld, verdict, course.place)) return
    const checks = verdict ? (course.current?.step.checks ?? []) : []
    const findings = checks.map((check, index) => {
      const exact = verdict?.findings[index]
      return (live.isPreviewing || !exact ? finding(figures, check) : null) ?? exact ?? { value: null, holds: false }
    })
    const isOtherStep = areOtherChecks(checks)
    while (list.children.length > checks.length) list.lastChild?.remove()
    checks.forEach(({ text, unit, digits }, index) => {
      if (!list.children[index]) list.appendChild(make("p")).append(make("span"), make("b"))
      const [line, { value, holds }] = [list.children[index], findings[index]]
      line.className = holds ? "met" : "unmet"
      if (isOtherStep) line.children[0].replaceChildren(...inline(text), ": ")
      write(line.children[1], figure(value, unit, digits))
    })

    /** @type {string} */
    let standing = verdict?.standing ?? "open"
    const isMet = checks.length > 0 && findings.every(({ holds }) => holds)
    if (standing === "open" && verdict && course.showsAnswer) standing = "answer"
    if (standing === "open" && isMet) standing = verdict?.author === student() ? "solved" : "borrowed"
    // A drag that only passes through a solution is not one, and the engine has the last word.
    if (standing === "solved" && !live.isHeld && !(live.isPreviewing && verdict?.findings.length)) onSolved()
    if (!isOtherNote(standing)) return
    const note = make("p", NOTES[standing][0], NOTES[standing][1])
    outcome.replaceChildren(standing === "solved" ? withTestId(note, "solved") : note)
  })
}
