// The page's own script: the message queue, notices, files, the address bar and the play cursor.

window.tmlab = (() => {
  const MAX_FILE_BYTES = 20_000_000
  const MAX_LINK_LENGTH = 1_000_000
  const CHUNK_BYTES = 1_500_000
  const queue = []
  const events = new EventTarget()
  let transmit = null
  let inFlight = false
  let gestures = 0
  let transmitted = 0

  function pump() {
    if (inFlight || !transmit) return
    if (!queue.length) return void events.dispatchEvent(new Event("idle"))
    inFlight = true
    transmitted += 1
    transmit(queue.shift())
  }

  // A waiting message of the same gesture is out of date, so the new one takes its place.
  function send(message) {
    if (message.gesture !== undefined && queue.at(-1)?.gesture === message.gesture) queue.pop()
    queue.push(message)
    tmlabConnection.keep(message, transmitted + queue.length)
    pump()
  }

  function make(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text })
  }

  function notice(text, error = false, offer = null) {
    const shelf = document.getElementById("notices")
    const note = make("div", error ? "notice error" : "notice", text)
    note.setAttribute("role", error ? "alert" : "status")
    note.title = "Click to dismiss"
    note.onclick = () => note.remove()
    if (offer) note.append(Object.assign(make("button", "", "Bring it back"), { onclick: () => send({ kind: "bring-back", offer }) }))
    // A slider repeats its notice at each step, and only the first offers the design from before.
    if (offer && [...shelf.children].some((old) => old.firstChild.textContent === text && old.dataset.fresh > Date.now())) return
    note.dataset.fresh = Date.now() + 3000
    for (const old of [...shelf.children]) if (old.firstChild.textContent === text) old.remove()
    shelf.append(note)
    if (shelf.children.length > 3) shelf.firstChild.remove()
    setTimeout(() => note.remove(), (error || offer ? 9000 : 4000) + 40 * text.length)
  }

  function download(name, base64) {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes]))
    Object.assign(document.createElement("a"), { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  // In chunks, because the server drops a connection that sends one message of 20 MB.
  async function upload(purpose, file) {
    if (file.size > MAX_FILE_BYTES) return notice(`${file.name} is larger than the limit of 20 MB.`, true)
    for (let at = 0; at === 0 || at < file.size; at += CHUNK_BYTES) {
      const reader = new FileReader()
      reader.readAsDataURL(file.slice(at, at + CHUNK_BYTES))
      await new Promise((resolve) => (reader.onloadend = resolve))
      if (reader.error) return notice(`${file.name} could not be read.`, true)
      const chunk = reader.result.split(",")[1] ?? ""
      const last = at + CHUNK_BYTES >= file.size
      send({ kind: "upload", purpose, name: file.name, chunk, first: at === 0, last })
    }
  }

  function pickFile(purpose) {
    const picker = document.getElementById("file-picker")
    picker.dataset.purpose = purpose
    picker.click()
  }

  function remember(address) {
    history.replaceState(null, "", `#${address}`)
  }

  function restore() {
    send({ kind: "restore", address: location.hash.slice(1, MAX_LINK_LENGTH + 2) })
  }

  async function copyLink(address) {
    remember(address)
    try {
      await navigator.clipboard.writeText(location.href)
      notice("The link is copied. It carries the design and this view.")
    } catch {
      notice("Copy the address bar: it carries the design and this view.")
    }
  }

  function spotlight(area) {
    for (const card of document.querySelectorAll("[data-area]")) {
      card.classList.toggle("spotlight", card.dataset.area === area)
    }
  }

  // Panel sends a field's value itself. This copy is only for sending again after a reload.
  function noteField({ sync, attr, model, value }) {
    if (!sync || !["value", "active"].includes(attr) || model?.tags?.[0] !== "field") return
    const [, owner, name] = model.tags
    send({ kind: "typed", owner, name, value, gesture: `${owner}.${name}` })
  }

  function connect(sender) {
    const [page] = Bokeh.documents
    const begin = () => {
      transmit = sender
      pump()
    }
    page.on_event("connection_lost", tmlabConnection.awaitServer)
    page.on_change(noteField)
    restore()
    for (const message of tmlabConnection.takeUnsaved()) {
      if (Number.isInteger(message.gesture)) gestures = Math.max(gestures, message.gesture)
      send(message.kind === "typed" ? { ...message, kind: "retype" } : message)
    }
    // Panel drops whatever changes before the page has told it that it is ready.
    if (page.is_idle) setTimeout(begin)
    else page.idle.connect(() => setTimeout(begin))
  }

  function onKey(event) {
    const typing = event.composedPath()[0].matches?.("input, textarea, select")
    const key = event.key.toLowerCase()
    if (typing || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return
    event.preventDefault()
    send({ kind: key === "z" && !event.shiftKey ? "undo" : "redo" })
  }

  // Two changes to BokehJS that save a fifth of each frame of a drag. It has no public way to either.
  try {
    // Live curves sit on the overlay canvas, so that the axes are not repainted; they still need clipping.
    const glyphs = Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView
    Object.defineProperty(glyphs.prototype, "needs_clip", { get: () => true })
    // Plots are styled from Python, so looking every colour up in CSS first is wasted.
    Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
  } catch (error) {
    console.warn("This BokehJS could not be tuned; curves may spill past the axes.", error)
  }

  addEventListener("hashchange", restore)
  addEventListener("keydown", onKey)
  addEventListener("dragover", (event) => event.preventDefault())
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    upload("design", event.dataTransfer.files[0])
  })
  addEventListener("change", ({ target }) => {
    if (target.id !== "file-picker" || !target.files.length) return
    upload(target.dataset.purpose, target.files[0]).finally(() => (target.value = ""))
  })

  return {
    events, make, send, notice, download, pickFile, remember, copyLink, spotlight, connect,
    newGesture: () => ++gestures,
    isIdle: () => transmit !== null && !inFlight && !queue.length,
    showCursor: (time) => events.dispatchEvent(new CustomEvent("cursor", { detail: time })),
    answered() {
      inFlight = false
      pump()
    },
  }
})()
