// The browser's half of browser_channel.py. It joins the queue in frame.js to the server.

export function render({ model }) {
  const { tmlab } = window
  const commands = {
    notice: ({ text, error, offer }) => tmlab.notice(text, error, offer),
    download: ({ name, content }) => tmlab.download(name, content),
    share: ({ address }) => tmlab.copyLink(address),
    spotlight: ({ area }) => tmlab.spotlight(area),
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
  model.on("modes", setModes)
  setModes()
  tmlab.connect((message) => model.send_msg(message))
}
