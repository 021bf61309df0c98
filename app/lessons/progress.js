// How far a student has come, which the browser remembers.

import { recall, store } from "../browser/memory.js"
/** @import { Progress } from "./course.js" */

/** @typedef {import("../course/work.js").Edits} Edits */
/** @typedef {{edits?: Edits, solved?: Edits, vote?: number, text?: string}} KeptWork `solved` is the last work that met the checks. */

let suffix = ""

/** Files from disk share one store, so each course, and each student of a homework, has a name in it. @param {string} name */
export function fileUnder(name) {
  suffix = `-${name}`
}

/** @param {string} lesson @param {number} step @returns {KeptWork} */
export function keptWork(lesson, step) {
  return recall(`work${suffix}-${lesson}/${step}`) ?? {}
}

/** @param {string} lesson @param {number} step @param {KeptWork} parts */
export function keepWork(lesson, step, parts) {
  store(`work${suffix}-${lesson}/${step}`, { ...keptWork(lesson, step), ...parts })
}

/** It is read afresh each time, since another tab may have stored more. @returns {Progress} */
export function progress() {
  const stored = recall(`lessons${suffix}`)
  return stored && typeof stored === "object" ? stored : {}
}

/** @param {Progress} entries */
export function note(entries) {
  store(`lessons${suffix}`, { ...progress(), ...entries })
}

/** What marks work as this browser's own, so that a link from another earns no tick. @returns {string} */
export function student() {
  if (typeof progress().student !== "string") note({ student: Math.random().toString(36).slice(2) })
  return String(progress().student)
}
