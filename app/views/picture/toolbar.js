// The picture's tool bar: which waves it shows, and the sweep's button.

import { changeDisplay, display, followDisplay } from "../../browser/display.js"
import { button, changeDetector, make } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { orderName } from "../../browser/words.js"

/** The harmonic in the picture, or null for all the waves as they are now. */
export function pictureOrder() {
  return display.picture_harmonic ? display.probe_harmonic : null
}

/** @param {HTMLElement} title */
export function toolbar(title) {
  const [bar, menu] = [make("div", "toolbar"), make("select", "waves", "", { title: "All the waves as they are now, or one harmonic's alone." })]
  const [play, areOtherOrders] = [button("", "", live.togglePlaying, "play"), changeDetector()]
  menu.setAttribute("aria-label", "Waves shown")
  menu.onchange = () => changeDisplay(menu.value ? { picture_harmonic: true, probe_harmonic: Number(menu.value) } : { picture_harmonic: false })
  followDisplay(() => {
    const orders = [...new Set([-2, -1, 0, 1, 2, ...display.harmonics, display.probe_harmonic])].sort((a, b) => a - b)
    if (areOtherOrders(orders)) menu.replaceChildren(new Option("All, now", ""), ...orders.map((order) => new Option(order ? orderName(order) : "Carrier", String(order))))
    menu.value = String(pictureOrder() ?? "")
  })
  live.follow(() => {
    const label = live.isPlaying ? "Stop the sweep" : "Start the sweep"
    if (play.title === label) return
    play.classList.toggle("playing", live.isPlaying)
    play.setAttribute("aria-label", (play.title = label))
  })
  bar.append(title, menu, play)
  return bar
}
