// The line between the views and whatever keeps the design: the server, or the course file.
// Views send it messages, and it publishes feeds.

/** @typedef {{kind: string, [detail: string]: any}} Message */

export const host = {
  /** Returns the message's place among all that were sent. @type {(message: Message) => number} */
  send: () => 0,
  /** Whether every message has been answered. */
  isIdle: () => false,
  /** Whether there is an engine, to run methods and to work out exact figures. */
  hasEngine: true,
}

/** It has "idle" whenever the host has caught up, and each feed's name when that changes. */
export const events = new EventTarget()

/** @type {Record<string, any>} */
export const feeds = {}

/** @param {string} name @param {unknown} data */
export function publish(name, data) {
  feeds[name] = data
  events.dispatchEvent(new Event(name))
}

/** Feeds that come together are all in place before `handler` is called. @param {string[]} names @param {() => void} handler */
export function on(names, handler) {
  for (const name of names) events.addEventListener(name, () => queueMicrotask(handler))
}

let gestures = 0

/** Messages of one gesture are one step of Undo. @param {number} after One that is in use. */
export function newGesture(after = 0) {
  gestures = Math.max(gestures, after) + 1
  return gestures
}
