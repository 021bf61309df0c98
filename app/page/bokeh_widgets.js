// Two things that Bokeh's widgets lack, and that it has no public way to add.

addEventListener("DOMContentLoaded", () => {
  const textBox = Bokeh.Widgets.TextInput.prototype.default_view.prototype

  function afterRender(view, then) {
    const { render } = view
    view.render = function () {
      render.call(this)
      then(this)
    }
  }

  // A name for the input itself, which a box beside a slider has no label to give.
  afterRender(textBox, ({ model, input_el }) => {
    const [kind, , name, label] = model.tags
    if (kind !== "field") return
    input_el.dataset.testid = `field-${name}`
    if (!model.title) input_el.ariaLabel = label
  })

  // A change between a widget's making and its first drawing would throw, and the rest of that
  // message would be lost. The drawing reads the newest value anyway.
  let widget = textBox
  while (widget && widget.constructor.__name__ !== "WidgetView") widget = Object.getPrototypeOf(widget)
  if (!widget) return
  const { connect } = widget
  const drawn = new WeakSet()
  afterRender(widget, (view) => drawn.add(view))
  widget.connect = function (signal, slot) {
    return connect.call(this, signal, (...parts) => drawn.has(this) && slot.apply(this, parts))
  }
})
