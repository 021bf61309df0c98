// Watches the websocket, and keeps the messages that the address does not hold yet.

window.tmlabConnection = (() => {
  const STALLED_AFTER_MS = 2500
  const KEY = "tmlab-unsaved"
  let stallTimer = null
  let isLost = false
  let unsaved = []

  // While nothing answers, only the editor and the plots take edits: theirs can be sent again.
  function showStalled(stalled) {
    document.documentElement.classList.toggle("offline", stalled)
    for (const part of document.querySelectorAll("aside, header")) part.inert = stalled
  }

  function heard() {
    clearTimeout(stallTimer)
    stallTimer = null
    if (!isLost && document.documentElement.classList.contains("offline")) showStalled(false)
  }

  function showRefused() {
    document.getElementById("origin").textContent = location.host
    document.getElementById("refused").hidden = false
  }

  // The server answers every message, so silence after one is a stall. BokehJS hides its socket.
  window.WebSocket = class extends WebSocket {
    constructor(...parts) {
      super(...parts)
      let wasOpen = false
      this.addEventListener("open", () => (wasOpen = true))
      this.addEventListener("message", heard)
      this.addEventListener("close", () => wasOpen || isLost || showRefused())
    }

    send(data) {
      stallTimer ??= setTimeout(() => showStalled(true), STALLED_AFTER_MS)
      super.send(data)
    }
  }

  // The address and the unsaved messages hold the work, so coming back is just a reload.
  async function awaitServer() {
    isLost = true
    showStalled(true)
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, 2000))
      const reply = await fetch("favicon.ico", { cache: "no-store" }).catch(() => null)
      if (reply && reply.status < 500) return location.reload()
    }
  }

  // What the page before this reload had not saved, if it was at the same address.
  function takeUnsaved() {
    try {
      const kept = JSON.parse(sessionStorage.getItem(KEY))
      sessionStorage.removeItem(KEY)
      // The page being left may have saved a newer address while the reload was waiting.
      if (kept && performance.getEntriesByType("navigation")[0]?.type === "reload") history.replaceState(null, "", kept.address || "#")
      return kept?.address === location.hash ? kept.messages : []
    } catch {
      return []
    }
  }

  addEventListener("pagehide", () => {
    const messages = unsaved.map(({ message }) => message)
    try {
      sessionStorage.setItem(KEY, JSON.stringify({ address: location.hash, messages }))
    } catch (error) {
      console.warn("The last edits could not be kept.", error)
    }
  })

  return {
    awaitServer,
    takeUnsaved,
    // `number` is the message's place among those that the server gets.
    keep(message, number) {
      if (["restore", "upload", "save", "share"].includes(message.kind)) return
      if (message.gesture !== undefined && unsaved.at(-1)?.message.gesture === message.gesture) unsaved.pop()
      unsaved.push({ message, number })
    },
    saved(count) {
      unsaved = unsaved.filter(({ number }) => number > count)
    },
  }
})()
