// The served page's line to its server: the message queue, files and the address bar.

Object.assign(tmlab, (() => {
  const { events, notice } = tmlab
  const MAX_FILE_MB = 20
  const MAX_LARGE_MB = 200
  const MAY_BE_LARGE = ["element", "antennas", "measured", "recording"]
  const IN_BATCHES = ["antennas", "recording"]
  const OF_A_RADIO = /\.(sigmf(-meta|-data)?|wav|cs8|cu8|cs16|cf32|cfile|iq)$/i
  const MAX_LINK_LENGTH = 1_000_000
  const CHUNK_BYTES = 1_500_000
  // During a drag the server only has the goals and the link to keep up. After each answer it gets this long,
  // or as long as it took, which eases a busy one.
  const HELD_PAUSE_MS = 150
  const queue = []
  let transmit = null
  let inFlight = false
  let transmitted = 0
  let pause = null
  let sentAt = 0
  let copying = null

  function pump() {
    if (inFlight || !transmit) return
    if (!queue.length) return void events.dispatchEvent(new Event("idle"))
    if (pause !== null && queue.length === 1 && queue[0].held) return
    inFlight = true
    transmitted += 1
    sentAt = performance.now()
    transmit(queue.shift())
  }

  // A waiting message of the same gesture is out of date, so the new one takes its place.
  // Returns its place among the messages that the server gets.
  function send(message) {
    if (message.gesture !== undefined && queue.at(-1)?.gesture === message.gesture) queue.pop()
    const number = transmitted + queue.push(message)
    tmlabConnection.keep(message, number)
    pump()
    return number
  }

  // In chunks, because the server drops a connection that sends one message of 20 MB.
  async function upload(purpose, file, place = {}) {
    const most = MAY_BE_LARGE.includes(purpose) ? MAX_LARGE_MB : MAX_FILE_MB
    const advice = purpose === "recording" ? " The command tmcore find takes any size." : ""
    if (file.size > 1e6 * most) return notice(`${file.name} is larger than the limit of ${most} MB.${advice}`, true)
    for (let at = 0; at === 0 || at < file.size; at += CHUNK_BYTES) {
      const reader = new FileReader()
      reader.readAsDataURL(file.slice(at, at + CHUNK_BYTES))
      await new Promise((resolve) => (reader.onloadend = resolve))
      if (reader.error) return notice(`${file.name} could not be read.`, true)
      const chunk = reader.result.split(",")[1] ?? ""
      const last = at + CHUNK_BYTES >= file.size
      send({ kind: "upload", purpose, name: file.name, chunk, first: at === 0, last, ...place })
      // Or a large batch would wait in memory whole.
      if (transmit && queue.length > 4) await new Promise((resolve) => events.addEventListener("idle", resolve, { once: true }))
    }
  }

  // Files that come together are an array's antennas, or a recording and its description.
  async function uploadAll(purpose, files) {
    // The server tells a file's kind by its content, but only patterns may be so large.
    if (purpose === "design" && /\.(ff[des]|out|cut)$/i.test(files[0].name) && files[0].size > 1e6 * MAX_FILE_MB) purpose = "element"
    if (purpose === "design" && OF_A_RADIO.test(files[0].name)) purpose = "recording"
    if (!IN_BATCHES.includes(purpose) && files.length === 1) return upload(purpose, files[0])
    if (purpose !== "recording") purpose = "antennas"
    if (purpose === "antennas" || files.some(({ size }) => size > 1e6 * MAX_FILE_MB)) notice(`Reading ${files.length === 1 ? "the file" : `${files.length} files`} …`)
    for (const [number, file] of files.entries()) await upload(purpose, file, { number, count: files.length })
  }

  function pickFile(purpose) {
    const picker = document.getElementById("file-picker")
    picker.dataset.purpose = purpose
    picker.multiple = [...IN_BATCHES, "design"].includes(purpose)
    picker.click()
  }

  function remember(address) {
    history.replaceState(null, "", `#${address}`)
  }

  // After each ~, the address names antennas that this browser may have kept.
  async function restore() {
    const address = location.hash.slice(1, MAX_LINK_LENGTH + 2)
    for (const digest of address.split("~").slice(1, 40)) {
      const text = await tmlab.vault.find(digest)
      if (text) await upload("kept", new File([text], digest))
    }
    send({ kind: "restore", address, dark: tmlab.prefersDark(), page: location.origin + location.pathname })
  }

  // Safari copies only during the click, so that begins the copy, and the server's answer ends it.
  function beginCopy() {
    if (!window.ClipboardItem || !navigator.clipboard) return
    const copy = {}
    const text = new Promise((resolve) => (copy.give = resolve)).then((link) => new Blob([link], { type: "text/plain" }))
    // eslint-disable-next-line compat/compat -- without it, `copyLink` writes the text itself
    copy.isDone = navigator.clipboard.write([new window.ClipboardItem({ "text/plain": text })]).then(() => true, () => false)
    copying = copy
  }

  async function copyLink(address) {
    remember(address)
    const copy = copying
    copying = null
    copy?.give(location.href)
    const carried = address.includes("~") ? "lacks the antennas, which are too large: to hand them on, press Save." : "carries the design and this view."
    try {
      if (!(await copy?.isDone)) await navigator.clipboard.writeText(location.href)
      notice(`The link is copied. It ${carried}`)
    } catch {
      notice(`Copy the address bar: it ${carried}`)
    }
  }

  // Panel sends a field's value itself. This copy is only for sending again after a reload.
  function noteField({ sync, attr, model, value }) {
    if (!sync || !["value", "active"].includes(attr) || model?.tags?.[0] !== "field") return
    const [, owner, name] = model.tags
    send({ kind: "typed", owner, name, value, gesture: `${owner}.${name}` })
  }

  async function connect(sender) {
    const [page] = Bokeh.documents
    const begin = () => {
      transmit = sender
      pump()
    }
    page.on_event("connection_lost", tmlabConnection.awaitServer)
    page.on_change(noteField)
    const unsaved = tmlabConnection.takeUnsaved()
    // What was pressed while the page was loading comes after the link's own settings.
    const early = queue.splice(0)
    await restore()
    for (const message of [...unsaved, ...early]) {
      if (Number.isInteger(message.gesture)) tmlab.newGesture(message.gesture)
      send(message.kind === "typed" ? { ...message, kind: "retype" } : { ...message, held: false })
    }
    // Panel drops whatever changes before the page has told it that it is ready.
    if (page.is_idle) setTimeout(begin)
    else page.idle.connect(() => setTimeout(begin))
  }

  addEventListener("hashchange", restore)
  addEventListener("DOMContentLoaded", () => {
    document.getElementById("share").addEventListener("click", beginCopy)
    document.getElementById("open").addEventListener("click", () => pickFile("design"))
  })
  addEventListener("dragover", (event) => event.preventDefault())
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    uploadAll("design", [...event.dataTransfer.files])
  })
  addEventListener("change", ({ target }) => {
    if (target.id !== "file-picker" || !target.files.length) return
    uploadAll(target.dataset.purpose, [...target.files]).finally(() => (target.value = ""))
  })

  const isIdle = () => transmit !== null && !inFlight && !queue.length
  Object.assign(tmlab.host, { send, isIdle })
  return {
    send, isIdle, pickFile, remember, copyLink, connect,
    answered() {
      inFlight = false
      clearTimeout(pause)
      pause = setTimeout(() => ((pause = null), pump()), Math.max(HELD_PAUSE_MS, performance.now() - sentAt))
      pump()
    },
  }
})())
