// Runs in the page. It notes when each pointer move happens, and when the pattern plot has been
// painted with that move (or a later one) in it.

(plot) => {
  const record = (window.record = { moves: [], paints: [], released: null })
  let sent = 0
  let answered = 0
  addEventListener("pointermove", (event) => event.buttons && record.moves.push(event.timeStamp), true)
  addEventListener("pointerup", (event) => (record.released = event.timeStamp), true)

  const send = WebSocket.prototype.send
  WebSocket.prototype.send = function (data) {
    if (typeof data === "string" && /"retime"|"move-jammer"/.test(data)) sent = record.moves.length
    send.call(this, data)
  }
  const acknowledge = tmlab.answered
  tmlab.answered = () => {
    answered = sent
    acknowledge()
  }
  plot.repainted.connect(() => {
    const shown = answered
    // A task queued now runs once the browser has finished this frame.
    if (shown > (record.paints.at(-1)?.[1] ?? 0)) {
      const paint = [null, shown]
      record.paints.push(paint)
      setTimeout(() => (paint[0] = performance.now()))
    }
  })
}
