// What the page does by itself: the welcome, a phone's choice of card, and the keys of Present.

tmlab.screen = (() => {
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 }
  const root = document.documentElement
  const is = (mode) => root.classList.contains(mode)
  const all = (selector) => document.querySelectorAll(selector)

  // A phone has room for the editor and one other card.
  function stage(area) {
    if (!document.querySelector(`#stages [name="${area}"]`)) return
    root.dataset.stage = area
    for (const choice of all("#stages [name]")) choice.ariaCurrent = choice.name === area
  }

  function listDetails(names, open) {
    const menu = document.querySelector("#stages select")
    menu.replaceChildren(...names.map((name) => new Option(name)))
    menu.value = open
  }

  function spotlight(area) {
    document.getElementById("controls").scrollTop = 0
    for (const card of all("[data-area]")) card.classList.toggle("spotlight", card.dataset.area === area)
    if (!area) return
    stage("pattern")
    stage(area)
  }

  function welcomed() {
    tmlab.store("welcomed", true)
    document.getElementById("welcome").hidden = true
  }

  addEventListener("DOMContentLoaded", () => {
    stage("pattern")
    for (const choice of all("#stages [name]")) choice.onclick = () => stage(choice.name)
    document.querySelector("#stages select").onchange = ({ target }) => {
      stage(target.name)
      tmlab.send({ kind: "detail", name: target.value })
    }
    // Whoever comes by a link has come for what it holds.
    document.getElementById("welcome").hidden = Boolean(tmlab.recall("welcomed") || location.hash)
    document.getElementById("to-workbench").onclick = welcomed
    document.getElementById("to-lesson").onclick = () => {
      welcomed()
      tmlab.send({ kind: "first-lesson" })
    }
    document.querySelector("nav").addEventListener("click", welcomed)
    document.getElementById("tools").onclick = ({ currentTarget }) => (currentTarget.ariaPressed = root.classList.toggle("with-tools"))
    document.getElementById("sheet").onclick = ({ currentTarget }) => (currentTarget.ariaExpanded = root.classList.toggle("tall-sheet"))
  })

  // Ahead of the editor and the sliders, which keep the focus after a drag and would take the keys.
  function stepThrough(event) {
    const isTyping = event.composedPath()[0].matches?.("input[type=text], input[type=number], textarea") && event.key.startsWith("Arrow")
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.shiftKey)
    if (!(is("presenting") && is("in-lesson") && STEPS[event.key] && isPlain) || isTyping) return
    event.preventDefault()
    event.stopPropagation()
    if (!event.repeat) tmlab.send({ kind: "lesson-step", by: STEPS[event.key] })
  }

  addEventListener("keydown", stepThrough, true)
  addEventListener("keydown", ({ key }) => key === "Escape" && is("presenting") && tmlab.send({ kind: "leave-present" }))

  return { spotlight, listDetails }
})()
