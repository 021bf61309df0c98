// All of an array that is too long for the editor, in a strip beside it that also scrolls it.

class Overview {
  constructor(scroller) {
    this.scroller = scroller
    this.box = Object.assign(tmlab.make("div", "overview"), { hidden: true, title: "All the elements. Drag the frame to scroll." })
    this.box.dataset.testid = "editor-overview"
    this.canvas = this.box.appendChild(document.createElement("canvas"))
    this.window = this.box.appendChild(tmlab.make("div", "window"))
    this.box.onpointerdown = (event) => {
      this.box.setPointerCapture(event.pointerId)
      this.scrollTo(event)
    }
    this.box.onpointermove = (event) => this.box.hasPointerCapture(event.pointerId) && this.scrollTo(event)
    scroller.addEventListener("scroll", () => this.showWindow())
  }

  scrollTo({ clientY }) {
    const [{ top, height }, { scrollHeight, clientHeight }] = [this.box.getBoundingClientRect(), this.scroller]
    this.scroller.scrollTop = ((clientY - top) / height) * scrollHeight - clientHeight / 2
  }

  showWindow() {
    const { scrollTop, scrollHeight, clientHeight } = this.scroller
    Object.assign(this.window.style, { top: `${(100 * scrollTop) / scrollHeight}%`, height: `${(100 * clientHeight) / scrollHeight}%` })
  }

  // Before the chart is laid out, since the strip takes some of its width.
  makeRoom(timing) {
    this.box.hidden = timing.rowsOf.length * LEAST_ROW <= this.scroller.clientHeight
  }

  measure() {
    this.size = [this.box.clientWidth, this.box.clientHeight].map((length) => Math.round(length * devicePixelRatio))
    ;[this.canvas.width, this.canvas.height] = this.size
    this.showWindow()
  }

  draw(timing) {
    if (this.box.hidden) return
    const [[width, height], context] = [this.size, this.canvas.getContext("2d")]
    const pitch = height / timing.rowsOf.length
    context.clearRect(0, 0, width, height)
    timing.element.forEach((element, row) => {
      // A mid tone, which suits both looks.
      context.fillStyle = timing.colour(row) || "#6886a6"
      context.globalAlpha = timing.isPlain(row) || timing.states ? 1 : 1 / timing.rowsOf[element].length
      for (const [from, to] of timing.pieces(row)) context.fillRect(from * width, element * pitch, (to - from) * width, pitch)
    })
  }
}
