// How far a student has come, which the browser remembers.

import { recall, store } from "../browser/memory.js"
/** @import { Progress } from "./course.js" */

/** It is read afresh each time, since another tab may have stored more. @returns {Progress} */
export function progress() {
  const stored = recall("lessons")
  return stored && typeof stored === "object" ? stored : {}
}

/** @param {Progress} entries */
export function note(entries) {
  store("lessons", { ...progress(), ...entries })
}

/** What marks work as this browser's own, so that a link from another earns no tick. @returns {string} */
export function student() {
  if (typeof progress().student !== "string") note({ student: Math.random().toString(36).slice(2) })
  return String(progress().student)
}
