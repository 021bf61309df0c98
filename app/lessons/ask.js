// A step's question for a number or a few words. The browser keeps the answer.

import { make } from "../browser/dom.js"
import { typedNumber } from "../browser/words.js"
import { keepWork, keptWork } from "./progress.js"
import { inline } from "./prose.js"
/** @import { Ask } from "./course.js" */

const LONGEST_ANSWER = 2000

/** As the marking reads it: with or without its unit, or a degree sign. @param {Ask} ask @param {string} text */
export function numberIn({ unit }, text) {
  const typed = text.trim()
  return typedNumber((unit && typed.endsWith(unit) ? typed.slice(0, -unit.length) : typed).replace(/°$/, ""))
}

/** What to say of an answer, and in which style. @param {Ask} ask @param {string} text */
function responseTo(ask, text) {
  if (!text.trim()) return ["", ""]
  const [{ isNumber, right }, number] = [ask, numberIn(ask, text)]
  if (isNumber && Number.isNaN(number)) return ["unmet", "That is not a number. Type one such as 0.25."]
  if (!right) return ["muted", "Your answer is kept."]
  return Math.abs(number - right[0]) <= right[1] + 1e-9 ? ["met", "Yes."] : ["unmet", "Not yet. Try again."]
}

/** @param {Ask} ask @param {string} lesson @param {number} step */
export function askBox(ask, lesson, step) {
  const [label, question, said] = [make("label", "ask"), make("span", "question"), make("p")]
  const value = keptWork(lesson, step).text ?? ""
  const box = ask.isNumber ? make("input", "", "", { type: "text", value }) : make("textarea", "", "", { rows: 4, maxLength: LONGEST_ANSWER, value })
  const respond = () => {
    const [className, textContent] = responseTo(ask, box.value)
    Object.assign(said, { className, textContent })
  }
  box.oninput = () => keepWork(lesson, step, { text: box.value })
  box.onchange = respond
  said.setAttribute("role", "status")
  respond()
  question.append(...inline(ask.question))
  label.append(question, box, ask.unit)
  return [label, said]
}
