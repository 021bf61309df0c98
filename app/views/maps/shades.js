// What the maps and the solid share: each harmonic's peak, the shades of levels, and their key.

import { display } from "../../browser/display.js"
import { changeDetector, make } from "../../browser/dom.js"
import { feeds } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { clamp } from "../../physics/table.js"
/** @import { Figures } from "../../physics/figures.js" */
/** @typedef {{level: number | null, peak: number[] | null, sidelobe: number[] | null}} Peak */

// Viridis, at five equal steps.
const STOPS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]]
export const SHADES = Array.from({ length: 256 }, (_, shade) => {
  const place = Math.min((shade / 255) * 4, 3.999)
  const [low, high] = STOPS.slice(Math.floor(place))
  return low.map((part, channel) => Math.round(part + (place % 1) * (high[channel] - part)))
})

/** The engine's, or else the browser's own. During a drag, only its level as it was. @param {Figures} figures @param {number} order @returns {Peak} */
export function peakOf(figures, order) {
  const exact = live.exact("maps")?.peaks[order]
  if (exact) return exact
  if (live.isHeld) return { level: feeds.maps?.peaks[order]?.level ?? null, peak: null, sidelobe: null }
  const [peak, sidelobe] = [figures.peak(order), order === figures.fields.reference ? figures.sidelobe(order) : null]
  return { level: figures.level(order), peak: peak && [peak.u, peak.v], sidelobe: sidelobe && [sidelobe.u, sidelobe.v] }
}

export class Scale {
  key = make("div", "scale-key")
  top = 0
  #hasChanged = changeDetector()

  /** A code's sideband may rise far above its carrier. @param {Peak[]} peaks */
  fit(peaks) {
    if (!live.isHeld) this.top = 5 * Math.ceil(Math.max(0, ...peaks.map(({ level }) => (level ?? 0) - 0.5)) / 5)
    if (!this.#hasChanged(this.top, display.floor_db)) return
    const bar = make("div", "shades")
    bar.style.background = `linear-gradient(0deg, ${STOPS.map((stop) => `rgb(${stop})`)})`
    this.key.replaceChildren(make("span", "", `${this.top ? "+" : ""}${this.top} dB`), bar, make("span", "", String(display.floor_db)))
  }

  /** @param {number} level */
  shadeOf(level) {
    return clamp((255 * (level - display.floor_db)) / (this.top - display.floor_db), 0, 255) | 0
  }
}
