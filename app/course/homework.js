// A homework: asking who the student is, and their hand-in.

import { button, download, make } from "../browser/dom.js"
import { isForgetful, recall, store } from "../browser/memory.js"
import { numberIn } from "../lessons/ask.js"
import { keptWork } from "../lessons/progress.js"
import { showDialog } from "./dialog.js"
import { cleanName } from "./student.js"
/** @import { Contents, RecordedLesson } from "./packs.js" */

const FORGETFUL = "This browser does not let the page remember anything. Save your hand-in before you close it."
const SOLVED_STAYS = "A challenge that you have solved is handed in as you last solved it, whatever you tried afterwards."

/** @param {Contents} contents @returns {Promise<string>} */
export function askName({ id, title }) {
  const box = make("input", "", "", { type: "text", value: recall(`name-${id}`) ?? "", maxLength: 200, autocomplete: "off" })
  const label = make("label", "", "Your name or student number")
  label.append(box)
  return new Promise((resolve) => {
    function begin() {
      const name = cleanName(box.value)
      if (!name) return box.focus()
      store(`name-${id}`, name)
      dialog.close("named")
      resolve(name)
    }
    const advice = "Some of your numbers are drawn from it, so type it as your teacher asked. This browser keeps your work under it."
    const body = [label, make("p", "muted", advice), ...(isForgetful() ? [make("p", "warning", FORGETFUL)] : [])]
    const dialog = showDialog(title, body, [button("Begin", "", begin, "primary")], false)
    box.onkeydown = (event) => {
      if (event.key !== "Enter") return
      event.preventDefault()
      begin()
    }
  })
}

/** It holds only what the student did. The marking works out the rest. @param {Contents} contents @param {RecordedLesson[]} lessons @param {string} student */
function handInOf(contents, lessons, student) {
  const work = lessons.flatMap(({ name, steps }) =>
    steps.flatMap(({ id }) => {
      const { edits, solved, vote, text } = keptWork(name, id)
      const entry = { ...(solved ?? edits), ...(vote && { vote }), ...(text?.trim() && { text }) }
      return Object.keys(entry).length ? [[`${name}/${id}`, entry]] : []
    }),
  )
  const digests = Object.fromEntries(contents.lessons.map(({ name, digest }) => [name, digest]))
  return { format: "tmlab-hand-in", version: 1, student, saved: new Date().toISOString(), lessons: digests, work: Object.fromEntries(work) }
}

/** What each of a lesson's steps still waits for. @param {RecordedLesson} lesson */
function stillToDo({ name, steps }) {
  return steps.flatMap(({ id, checks, predict, ask }, index) => {
    const { solved, vote, text = "" } = keptWork(name, id)
    const wants = []
    if (predict && !vote) wants.push("has no vote")
    if (ask && !text.trim()) wants.push("has no answer")
    else if (ask?.isNumber && Number.isNaN(numberIn(ask, text))) wants.push("has an answer that is not a number")
    if (checks.length && !solved) wants.push("is not solved")
    return wants.length ? `step ${index + 1} ${wants.join(" and ")}` : []
  })
}

/** @param {Contents} contents @param {RecordedLesson[]} lessons @param {string} student */
export function showHandIn(contents, lessons, student) {
  const waiting = lessons.filter((lesson) => stillToDo(lesson).length)
  const lines = waiting.map((lesson) => make("p", "unmet", `${lesson.title}: ${stillToDo(lesson).join("; ")}.`))
  const [text, said] = [() => JSON.stringify(handInOf(contents, lessons, student)), make("p", "muted")]
  const name = `hand-in-${student.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.json`
  said.setAttribute("role", "status")
  function save() {
    download(name, text())
    said.textContent = `Send ${name} to your teacher. If no file arrived, this page may not download: show the text, and paste it into a file.`
  }
  const showText = () => said.replaceChildren(make("textarea", "", text(), { readOnly: true, rows: 4, cols: 40, ariaLabel: "The hand-in's text" }))
  const body = [...(lines.length ? lines : [make("p", "met", "Every question has an answer, and every challenge is solved.")]), make("p", "muted", SOLVED_STAYS), said]
  const buttons = [button("Save my hand-in", "", save, "primary"), button("Show the text", "", showText), button("Change the name", "Work is kept under each name.", () => location.reload())]
  showDialog(`Hand in, as ${student}`, body, buttons)
}
