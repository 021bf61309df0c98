// The browser's half of browser_channel.py. It joins the queue in frame.js to the server.

export function render({ model }) {
  const { tmlab } = window
  const commands = {
    notice: ({ text, error, offer }) => tmlab.notice(text, error, offer),
    download: ({ name, content }) => tmlab.download(name, Uint8Array.from(atob(content), (character) => character.charCodeAt(0))),
    share: ({ address }) => tmlab.copyLink(address),
    keep: ({ digest, text }) => tmlab.vault.keep(digest, text),
  }
  for (const name of model.feeds) {
    const read = () => (typeof model[`feed_${name}`] === "string" ? JSON.parse(model[`feed_${name}`]) : model[`feed_${name}`])
    model.on(`feed_${name}`, () => tmlab.publish(name, read()))
    if (read()) tmlab.publish(name, read())
  }
  model.on("msg:custom", (message) => commands[message.kind](message))
  model.on("answered", () => tmlab.answered())
  model.on("drawn", () => tmlab.live.drawn(model.drawn))
  model.on("address", () => tmlab.remember(model.address))
  model.on("saved", () => window.tmlabConnection.saved(model.saved))
  tmlab.connect((message) => model.send_msg(message))
}
