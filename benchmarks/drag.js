// Runs in the page. It notes when each pointer move happens, and when a frame with that move (or a
// later one) in it has been painted: in the patterns, a u-v map, or the bar alone. A jammer's move counts once
// the engine's answer to it is drawn.

(watched) => {
  const record = (window.record = { moves: [], paints: [], readouts: 0, released: null, settled: null })
  const onMove = (event) => event.buttons && record.moves.push(...event.getCoalescedEvents().map((each) => each.timeStamp))
  addEventListener("pointermove", onMove, true)
  addEventListener("pointerup", (event) => (record.released = event.timeStamp), true)

  function painted(shown = record.moves.length) {
    if (shown <= (record.paints.at(-1)?.[1] ?? 0)) return
    const paint = [null, shown]
    record.paints.push(paint)
    // A task queued now runs once the browser has finished this frame.
    setTimeout(() => (paint[0] = performance.now()))
  }

  let [sent, answered] = [0, 0]
  const send = WebSocket.prototype.send
  WebSocket.prototype.send = function (data) {
    if (typeof data === "string" && data.includes('"move-jammer"')) sent = record.moves.length
    send.call(this, data)
  }
  const acknowledge = tmlab.answered
  tmlab.answered = () => {
    answered = sent
    acknowledge()
  }
  addEventListener("tm-painted", () => {
    record.settled = performance.now()
    if (watched === "jammer") painted(answered)
    if (watched === "preview") painted()
  })
  addEventListener("tm-readouts-shown", () => (record.readouts += 1))
  if (watched === "map") addEventListener("tm-map-painted", () => painted())
  if (watched === "bar") {
    tmlab.host.send = tmlab.live.edited = () => {}
    addEventListener("pointermove", () => requestAnimationFrame(() => painted()))
  }
}
