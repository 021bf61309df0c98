// The course file, a homework, or one interactive figure.

import { part } from "../browser/dom.js"
import { events, feeds, host, publish } from "../browser/host.js"
import { live } from "../browser/live.js"
import { arrange } from "../browser/screen.js"
import { fileUnder } from "../lessons/progress.js"
import { mountCards } from "../views/cards.js"
import { handOn } from "./hand_on.js"
import { askName, showHandIn } from "./homework.js"
import { unpacked } from "./packs.js"
import { Player } from "./player.js"
import { studentKey, variantIndex } from "./student.js"
/** @import { Contents } from "./packs.js" */

/** @type {Contents} */
const contents = JSON.parse(part("#recorded").textContent ?? "")
const player = new Player(contents)

async function begin() {
  // Before anything is shown, so that a browser that is too old keeps the advice.
  await unpacked(contents.packs[0])
  part("#unsupported").remove()
  const { patterns, lessons } = mountCards()
  Object.assign(window, { tmlab: { events, feeds, host, live, patterns, isIdle: host.isIdle } })
  part("#hand-on").onclick = () => player.work && handOn(player.work.design(), contents.workbench)
  if (contents.kind === "figure") {
    await player.open(false)
    return arrange(contents.show ?? null, contents.show)
  }
  const name = contents.kind === "homework" ? await askName(contents) : ""
  fileUnder(`${contents.kind}-${contents.id}-${studentKey(name)}`)
  player.lessons = await Promise.all(contents.lessons.map((lesson) => unpacked(contents.packs[lesson.variants[variantIndex(name, lesson.name, lesson.variants.length)]])))
  if (name) part("#hand-in").onclick = () => showHandIn(contents, player.lessons, name)
  publish("lessons", player.lessons)
  const route = () => (location.hash === "#workbench" ? player.open(false) : lessons.resume(player.lessons))
  addEventListener("hashchange", route)
  route()
}

begin()
