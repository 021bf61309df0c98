// How the design is looked at. A change shows at once, and the host keeps it for the link.

import { button } from "./dom.js"
import { events, feeds, host, on } from "./host.js"

/** As `Display` and `Probe` in Python have them. */
export const display = {
  harmonics: [-1, 0, 1, 2],
  floor_db: -50,
  polar: false,
  sine: false,
  from_axis: false,
  phi_deg: 0,
  dark: false,
  presenting: false,
  /** The card that fills the page, if any. */
  filled: "",
  picture_harmonic: false,
  detail: "Orders",
  probe_deg: 0,
  probe_harmonic: 1,
  snr_db: -10,
  subcarriers: 16,
  constellation: "qpsk",
  link_snr_db: 40,
  permute: false,
}

/** @param {Partial<typeof display>} values */
export function showDisplay(values) {
  const before = JSON.stringify(display)
  Object.assign(display, values)
  if (JSON.stringify(display) !== before) events.dispatchEvent(new Event("display-shown"))
}

/** @param {Partial<typeof display>} values @param {string} [gesture] A waiting change of the same gesture is dropped. */
export function changeDisplay(values, gesture) {
  showDisplay(values)
  host.send({ kind: "display", values, ...(gesture ? { gesture } : {}) })
}

/** Calls `handler` now, and after each change. @param {() => void} handler */
export function followDisplay(handler) {
  events.addEventListener("display-shown", handler)
  handler()
}

/** A button for a setting that is on or off. @param {"polar" | "sine" | "from_axis" | "permute"} name @param {string} label @param {string} title @param {object} ends What choosing it ends. */
export function toggle(name, label, title, ends = {}) {
  const made = button(label, title, () => changeDisplay({ ...ends, [name]: !display[name] }), name)
  followDisplay(() => made.setAttribute("aria-pressed", String(display[name])))
  return made
}

// The host's copy is out of date until it has answered every change.
on(["display", "idle"], () => host.isIdle() && feeds.display && showDisplay(feeds.display))
