// Antennas that are too large for the address. This browser keeps the last few, by their digest.

import { notice } from "../browser/notices.js"

export const vault = (() => {
  const MOST_KEPT = 12
  /** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
  const answer = (request) => new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }))

  /** @param {IDBTransactionMode} mode */
  async function shelf(mode) {
    const request = indexedDB.open("tmlab")
    request.onupgradeneeded = () => request.result.createObjectStore("antennas").createIndex("keptAt", "keptAt")
    return (await answer(request)).transaction("antennas", mode).objectStore("antennas")
  }

  return {
    /** @type {(digest: string, text: string) => Promise<void>} */
    async keep(digest, text) {
      try {
        const store = await shelf("readwrite")
        await answer(store.put({ text, keptAt: Date.now() }, digest))
        for (const old of (await answer(store.index("keptAt").getAllKeys())).slice(0, -MOST_KEPT)) store.delete(old)
      } catch {
        notice("This browser cannot keep the antennas, so a reload would lose them: press Save.", true)
      }
    },
    /** @type {(digest: string) => Promise<string | undefined>} */
    async find(digest) {
      try {
        return (await answer((await shelf("readonly")).get(digest)))?.text
      } catch {
        return undefined
      }
    },
  }
})()
