// The browser's half of browser_channel.py. It joins the queue in frame.js to the server.

export function render({ model }) {
  const { tmlab } = window
  const commands = {
    notice: ({ text, error, offer }) => tmlab.notice(text, error, offer),
    download: ({ name, content }) => tmlab.download(name, content),
    share: ({ address }) => tmlab.copyLink(address),
    keep: ({ digest, text }) => tmlabVault.keep(digest, text),
    spotlight: ({ area }) => tmlab.screen.spotlight(area),
    progress: ({ lessons }) => tmlab.store("lessons", { ...tmlab.recall("lessons"), ...lessons }),
  }
  const setModes = () => {
    for (const [name, on] of Object.entries(model.modes)) {
      document.documentElement.classList.toggle(name, on)
    }
  }
  model.on("msg:custom", (message) => commands[message.kind](message))
  model.on("answered", () => tmlab.answered())
  model.on("drawn", () => tmlab.live.drawn(model.drawn))
  model.on("address", () => tmlab.remember(model.address))
  model.on("saved", () => window.tmlabConnection.saved(model.saved))
  // The server's angle is out of date until it has answered every move.
  const adoptProbe = () => queueMicrotask(() => tmlab.isIdle() && tmlab.live.showProbe(model.probe))
  model.on("probe", adoptProbe)
  tmlab.events.addEventListener("idle", adoptProbe)
  const listDetails = () => tmlab.screen.listDetails(...model.details)
  model.on("details", listDetails)
  listDetails()
  model.on("modes", setModes)
  setModes()
  tmlab.connect((message) => model.send_msg(message))
}
