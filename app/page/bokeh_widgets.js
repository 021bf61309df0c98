// What Bokeh's widgets lack, and that it has no public way to add.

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
    if (!model.title) input_el.setAttribute("aria-label", label)
  })

  // Names for sliders, and for menus whose label is hidden.
  const viewOf = (name) => Bokeh.Widgets[name].prototype.default_view.prototype
  afterRender(viewOf("Slider"), ({ model, shadow_el }) => {
    for (const handle of shadow_el.querySelectorAll("[role=slider]")) handle.setAttribute("aria-label", model.title)
  })
  afterRender(viewOf("Select"), ({ model, input_el }) => {
    if (!model.title && model.tags[0] === "field") input_el.setAttribute("aria-label", model.tags[3])
    if (model.tags[0] === "on-enter") tmlab.chooseOnEnter(input_el)
  })

  // Which of a row of buttons is chosen.
  const group = viewOf("RadioButtonGroup")
  const { _update_active: showActive } = group
  group._update_active = function () {
    showActive.call(this)
    for (const button of this.shadow_el.querySelectorAll("button")) button.setAttribute("aria-pressed", button.classList.contains("bk-active"))
  }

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
