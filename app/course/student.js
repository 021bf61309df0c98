// Who the student is, and so which variant is theirs. It mirrors `lessons/variants.py`, and a test holds it to that.

/** What is the same however a student spaces or capitalises their name. @param {string} name */
export function studentKey(name) {
  return name.normalize("NFKC").toLowerCase().split(/\s+/).filter(Boolean).join(" ")
}

/** As the marking will read it: without what cannot be printed. @param {string} typed */
export function cleanName(typed) {
  return [...typed.replace(/[\p{C}\p{Z}]+/gu, " ").trim()].slice(0, 200).join("").trim()
}

/** @param {string} student @param {string} lesson @param {number} count */
export function variantIndex(student, lesson, count) {
  let state = 0x811c9dc5
  for (const byte of new TextEncoder().encode(`${studentKey(student)}/${lesson}`)) state = Math.imul(state ^ byte, 0x01000193) >>> 0
  return (state >>> 12) % count
}
