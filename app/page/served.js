// The served page's modules, and what of them its plain scripts use.

import { download, make, part } from "../browser/dom.js"
import { prefersDark } from "../browser/header.js"
import { events, feeds, host, newGesture, on, publish } from "../browser/host.js"
import { chooseOnEnter } from "../browser/keys.js"
import { live } from "../browser/live.js"
import { recall, store } from "../browser/memory.js"
import { notice } from "../browser/notices.js"
import { mountCards } from "../views/cards.js"
import { vault } from "./vault.js"

const tmlab = { chooseOnEnter, download, events, feeds, host, live, make, newGesture, notice, prefersDark, publish, vault }
Object.assign(window, { tmlab })
document.documentElement.classList.toggle("dark", prefersDark())

function welcomed() {
  store("welcomed", true)
  part("#welcome").hidden = true
}

addEventListener("DOMContentLoaded", () => {
  const { patterns, lessons } = mountCards()
  Object.assign(tmlab, { patterns })
  let isStarting = false
  // Whoever comes by a link has come for what it holds.
  part("#welcome").hidden = Boolean(recall("welcomed") || location.hash)
  for (const leaving of ["#to-workbench", "#to-lesson", "nav"]) part(leaving).addEventListener("click", welcomed)
  part("#to-lesson").addEventListener("click", () => (isStarting = true))
  on(["idle"], () => {
    if (!isStarting || !feeds.lessons?.length) return
    isStarting = false
    lessons.go(lessons.course.at(feeds.lessons[0], 0))
    lessons.next.focus({ preventScroll: true })
  })
})
