// Which cards are in view: one that fills the page, a phone's choice, and what a lesson's step needs.

import { changeDisplay, display, followDisplay } from "./display.js"
import { button, part, parts, write } from "./dom.js"
import { events, feeds, on } from "./host.js"
import { keepFocus, oneTabStop } from "./keys.js"
import { SHOWING_THE_PROBE, live } from "./live.js"

const root = document.documentElement
// Without a lesson, a presentation keeps the lower card only for these.
const FOR_TEACHING = ["Play", ...SHOWING_THE_PROBE]
const CARDS = ["editor", "pattern", "picture", "power", "details"]
const TOOLS = ["toolbars", "tabs", "legend", "probe", "waves", "goals"]

/** What a lesson's step shows: cards, tools and readouts. It is null while everything shows. */
export const scene = { shown: /** @type {string[] | null} */ (null) }

/** A phone has room for the editor and one other card. @param {string} area */
function stage(area) {
  if (!document.querySelector(`#stages [name="${area}"]`) || !(scene.shown?.includes(area) ?? true)) return
  root.dataset.stage = area
  for (const choice of parts("#stages [name]")) choice.setAttribute("aria-current", String(choice.getAttribute("name") === area))
}

/**
 * The editor over the lower view and the power bars, and beside them the picture over the patterns.
 * Cards grow into the places of those that are left out.
 * @param {string[]} placed @param {boolean} isShared Whether the lower view and the power bars show together.
 */
function placeCards(placed, isShared) {
  const [left, right] = [[["editor"], ["details", "power"]], [["picture"], ["pattern"]]].map((cells) => cells.filter((cell) => cell.some((card) => placed.includes(card))))
  const both = [...left, ...right]
  const columns = both.length > 2 ? [left, right] : both.map((cell) => [cell])
  columns.forEach((cells, column) => {
    const [from, to] = columns.length === 1 ? [1, 5] : [1 + 2 * column, 3 + 2 * column]
    cells.forEach((cell, row) => {
      const [top, bottom] = cells.length === 1 ? [2, 4] : [2 + row, 3 + row]
      for (const card of cell) {
        const [first, last] = isShared && cell.length > 1 ? (card === "power" ? [to - 1, to] : [from, to - 1]) : [from, to]
        part(`#${card}`).style.setProperty("--place", `${top} / ${first} / ${bottom} / ${last}`)
      }
    })
  })
  root.style.setProperty("--cards", String(both.length))
}

/**
 * @param {string[] | null} shown
 * @param {string[]} placed The cards and the readouts that keep a place, so that none moves when another appears.
 */
export function arrange(shown, placed = CARDS) {
  scene.shown = shown
  root.dataset.hides = [...CARDS, ...TOOLS].filter((name) => shown && !shown.includes(name)).join(" ")
  root.classList.toggle("arranged", CARDS.some((name) => shown && !shown.includes(name)))
  root.classList.toggle("no-readouts", Boolean(shown) && !placed.includes("readouts"))
  placeCards(placed, ["details", "power"].every((name) => shown?.includes(name)))
  events.dispatchEvent(new Event("arranged"))
  live.repaint()
}

/** Outlines the part of the page to look at. @param {string} area */
export function spotlight(area) {
  for (const card of parts("[data-area]")) card.classList.toggle("spotlight", card.dataset.area === area)
  stage(["pattern", "picture", "details", "power"].find((name) => scene.shown?.includes(name) ?? true) ?? "pattern")
  stage(area)
}

function addFillButtons() {
  for (const card of parts("main > .card")) {
    const area = card.id
    const fill = button("", "", () => changeDisplay({ filled: display.filled === area ? "" : area }), "fill")
    card.append(fill)
    followDisplay(() => {
      const isFilled = display.filled === area
      const name = card.getAttribute("aria-label")?.toLowerCase()
      card.classList.toggle("filled", isFilled)
      fill.title = isFilled ? "Show the other cards again (Esc)." : "Let this card fill the page."
      fill.setAttribute("aria-label", isFilled ? "Show all cards" : `Enlarge ${name}`)
    })
  }
}

/** The lower card's views are tabs, and on a phone a menu. */
function addTabs() {
  const [tabs, menu] = [part("#tabs"), /** @type {HTMLSelectElement} */ (part("#stages select"))]
  function update() {
    /** @type {string[]} */
    const names = feeds.status?.details ?? []
    if (String(names) !== String(parts("button", tabs).map((tab) => tab.textContent))) {
      tabs.replaceChildren(...names.map((name) => button(name, "", () => changeDisplay({ detail: name }))))
      menu.replaceChildren(...names.map((name) => new Option(name)))
    }
    for (const tab of parts("button", tabs)) tab.setAttribute("aria-current", String(tab.textContent === display.detail))
    menu.value = display.detail
    for (const heading of parts('#details h2, #stages button[name="details"]')) write(heading, display.detail)
    const views = parts("#details [data-view]")
    const open = views.find((view) => view.dataset.view === display.detail) ?? views.find((view) => view.dataset.view === "")
    for (const view of views) view.hidden = view !== open
  }
  menu.onchange = () => {
    stage("details")
    changeDisplay({ detail: menu.value })
  }
  oneTabStop(tabs)
  on(["status"], update)
  followDisplay(update)
}

function showModes() {
  const isInLesson = Boolean(feeds.status?.isInLesson)
  const modes = {
    dark: display.dark,
    presenting: display.presenting,
    filling: Boolean(display.filled),
    "in-lesson": isInLesson,
    solo: display.presenting && !isInLesson && !FOR_TEACHING.includes(display.detail),
    planar: Boolean(feeds.table?.x),
  }
  for (const [name, holds] of Object.entries(modes)) root.classList.toggle(name, holds)
}

/** @param {string} selector @param {string} attribute @param {string} mode */
function toggles(selector, attribute, mode) {
  const toggle = part(selector)
  toggle.onclick = () => toggle.setAttribute(attribute, String(root.classList.toggle(mode)))
}

export function setUpScreen() {
  stage("pattern")
  for (const choice of parts("#stages [name]")) choice.onclick = () => stage(choice.getAttribute("name") ?? "")
  // The address holds the work, so these must not change it.
  for (const link of parts("#skips a")) {
    link.onclick = (event) => {
      event.preventDefault()
      part(link.dataset.to ?? "").focus()
    }
  }
  toggles("#tools", "aria-pressed", "with-tools")
  toggles("#sheet", "aria-expanded", "tall-sheet")
  addFillButtons()
  addTabs()
  keepFocus(part("#controls"))
  on(["status", "table"], showModes)
  followDisplay(showModes)
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && display.filled) changeDisplay({ filled: "" })
    else if (key === "Escape" && display.presenting) changeDisplay({ presenting: false })
  })
}
