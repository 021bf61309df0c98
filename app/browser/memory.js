// What this browser remembers by itself. Where storage is forbidden, that lasts only while the page is open.

/** @type {Map<string, unknown>} */
const unstored = new Map()

/** @param {string} name @returns {any} */
export function recall(name) {
  if (unstored.has(name)) return unstored.get(name)
  try {
    return JSON.parse(localStorage.getItem(`tmlab-${name}`) ?? "null")
  } catch {
    return null
  }
}

export function isForgetful() {
  store("test", true)
  return unstored.has("test")
}

/** @param {string} name @param {unknown} value */
export function store(name, value) {
  try {
    localStorage.setItem(`tmlab-${name}`, JSON.stringify(value))
  } catch {
    unstored.set(name, value)
  }
}
