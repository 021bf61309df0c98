// The strip of headline figures. They are the engine's, except while that has yet to catch up.

import { button, changeDetector, make, withTestId, write } from "../../browser/dom.js"
import { feeds, host, on } from "../../browser/host.js"
import { oneTabStop } from "../../browser/keys.js"
import { live } from "../../browser/live.js"
import { recall, store } from "../../browser/memory.js"
import { scene } from "../../browser/screen.js"
import { figure } from "../../browser/words.js"
import { READOUTS, essential, readoutFor } from "./kinds.js"
/** @import { Facts, Readout } from "./kinds.js" */

class Tile {
  /** @param {string} name @param {HTMLElement} strip */
  constructor(name, strip) {
    this.node = strip.appendChild(make("div", `readout ${name}`, "", { tabIndex: 0, hidden: true }))
    this.caption = make("span")
    this.short = make("span", "short")
    this.value = withTestId(make("div", "value"), `metric-${name}`)
    this.change = withTestId(make("span"), `change-${name}`)
    this.node.appendChild(make("div", "label")).append(this.caption, this.short)
    this.node.append(this.change, this.value)
  }

  /** @param {Readout} readout @param {number | null} value @param {number | null} pinned @param {boolean} isPlain */
  show({ label, plain, unit, better, hint, digits = 1 }, value, pinned, isPlain) {
    if (this.node.title !== hint) this.node.title = hint
    write(this.caption, (isPlain && plain) || label)
    write(this.short, isPlain && plain && /^[A-Z\d]+$/.test(label) ? ` (${label})` : "")
    write(this.value, figure(value, unit, digits))
    const change = value === null || pinned === null ? null : Number((value - pinned).toFixed(digits))
    write(this.change, change === null ? "" : change === 0 ? "=" : `${change > 0 ? "+" : ""}${change.toFixed(digits)}`)
    this.change.className = `change ${change ? (change * better > 0 ? "better" : "worse") : ""}`
  }
}

/** @param {HTMLElement} strip */
export function mountReadouts(strip) {
  const tiles = Object.keys(READOUTS).map((name) => ({ name, tile: new Tile(name, strip) }))
  const waiting = strip.appendChild(make("div", "waiting muted", "Preparing the engine, which only the first start needs …", { hidden: !host.hasEngine }))
  let showsAll = recall("all-readouts") === true
  const toggle = () => {
    store("all-readouts", (showsAll = !showsAll))
    live.repaint()
  }
  const [more, hasChanged] = [strip.appendChild(button("More", "", toggle, "more")), changeDetector()]
  oneTabStop(strip, ".readout, button")
  on(["readouts"], live.repaint)

  live.followPaced((fields, figures) => {
    /** @type {Facts | undefined} */
    const given = feeds.readouts
    if (!given || !hasChanged(live.version, live.isPreviewing, given, showsAll, scene.shown)) return
    const isChosen = Boolean(scene.shown && !scene.shown.includes("readouts"))
    const shown = (isChosen ? scene.shown : showsAll ? Object.keys(given.values) : essential(given.values)) ?? []
    const isOwn = (/** @type {string} */ name) => shown.includes(name) && (live.isPreviewing || !(name in given.values))
    const facts = { ...given, worstOrder: isOwn("worst") ? (figures.worst?.order ?? null) : given.worstOrder }
    for (const { name, tile } of tiles) {
      const readout = readoutFor(name, facts)
      const value = isOwn(name) && readout.of ? readout.of(figures, fields.reference, facts) : (given.values[name] ?? null)
      tile.show(readout, value, given.pinned[name] ?? null, isChosen || !showsAll)
      tile.node.hidden = !shown.includes(name)
    }
    waiting.remove()
    strip.dispatchEvent(new Event("tm-readouts-shown", { bubbles: true }))
    strip.classList.toggle("few", isChosen || !showsAll)
    strip.classList.toggle("chosen", isChosen)
    more.hidden = isChosen
    write(more, showsAll ? "Fewer" : "More")
    more.title = showsAll ? "Show only the main readouts, by their plain names." : "Show every readout."
  })
}
