// Takes every lesson of the course file, in the page: each prediction, each control, and each
// challenge, by doing what `solutions` says. It leaves what happened in `window.taken`.

async (solutions) => {
  const taken = (window.taken = { scenes: 0, faults: [], isDone: false })
  addEventListener("error", (event) => taken.faults.push(event.message))
  addEventListener("unhandledrejection", (event) => taken.faults.push(String(event.reason)))
  const one = (selector) => document.querySelector(selector)
  const frame = () => new Promise(requestAnimationFrame)

  async function until(what, holds) {
    for (const began = performance.now(); performance.now() - began < 20_000; await frame()) if (tmlab.isIdle() && holds()) return
    throw new Error(`${one("#lesson select").value}, ${one(".place").textContent}: no ${what}`)
  }

  function type(box, value) {
    box.value = value
    box.dispatchEvent(new Event("change"))
  }

  async function solve({ settings = {}, start, duration, state }) {
    for (const [name, value] of Object.entries(settings)) type(one(`[data-testid=field-${name}]`), value)
    const key = (key) => ["keydown", "keyup"].forEach((kind) => one("[role=application]").dispatchEvent(new KeyboardEvent(kind, { key })))
    for (let row = 0; row < (start ?? state ?? []).length; row++) {
      key(state ? "ArrowRight" : "ArrowDown")
      if (start) document.querySelectorAll(".times input").forEach((box, n) => type(box, [start, duration][n][row]))
      if (!state || tmlab.live.fields.timing.state[row] === state[row]) continue
      one(`[data-testid=state-${state[row]}]`).click()
      key(" ")
    }
    await until("tick", () => one("[data-testid=solved]"))
  }

  try {
    for (let isLast = false; !isLast; taken.scenes++) {
      await frame()
      await until("drawing", () => one(".pulse, .slot") && one("#lesson .prose").textContent)
      if (one("#borrowed .warning")) taken.faults.push(one("#borrowed .warning").textContent)
      const [option, run] = [one(".options button"), one("#borrowed .primary")]
      if (run) {
        run.click()
        await until("replay", () => one("[data-testid=run-status]").textContent === "Replayed")
      }
      if (one(".place").textContent.startsWith("Challenge")) {
        await until("checks", () => one(".verdict .unmet"))
        await solve(solutions[one("#lesson select").value])
      }
      isLast = one(".steps .primary").getAttribute("aria-disabled") === "true"
      ;(option ?? one(".steps .primary")).click()
    }
  } catch (error) {
    taken.faults.push(String(error))
  }
  taken.ticks = one("#lesson select").textContent.split("✓").length - 1
  taken.isDone = true
}
