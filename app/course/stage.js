// Publishes a scene's work to the views, as the server would publish a design.

import { display, showDisplay } from "../browser/display.js"
import { feeds, publish } from "../browser/host.js"
import { live } from "../browser/live.js"
/** @import { State } from "./packs.js" */
/** @import { Work } from "./work.js" */

const FRAME_MS = 160
const NO_RUN = { isBusy: false, status: "", fraction: 0, headline: "", changes: [], before: [], after: [] }

let revision = 0

/** @param {Work} work @param {State} state @param {boolean} isEdited */
function publishFeeds(work, state, isEdited) {
  const isOtherCut = state.table.phi !== undefined && state.table.phi !== display.phi_deg
  const moved = state.marks.jammers.map((/** @type {any} */ jammer) => ({ ...jammer, angle: work.edits.jammers?.[jammer.index] ?? jammer.angle }))
  // Goals and jammers were placed for the cut that was recorded.
  publish("marks", { ...state.marks, ...(isOtherCut ? { lines: [], nulls: [], faults: [], jammers: [] } : { jammers: moved }) })
  publish("curves", isOtherCut ? {} : state.curves)
  for (const name of ["readouts", "goals", "maps"]) publish(name, state[name])
  // After an edit no engine will catch up, so the views keep to their own figures.
  live.edited(Number(isEdited), false)
}

/** @param {Work} work */
export function showWork(work) {
  publish("table", { ...work.table(display.phi_deg), revision: ++revision })
  publishFeeds(work, work.state, work.isEdited)
}

/** The result's line stays for as long as its design does. @param {Work} work */
export function showResult({ edits, isEdited, scene: { run } }) {
  const result = edits.hasRun && !isEdited && run ? { ...NO_RUN, status: "Replayed", ...run.report } : NO_RUN
  if (feeds.run?.status !== result.status) publish("run", result)
}

/** Shows the recorded run's designs in turn. Returns what ends it early. @param {Work} work @param {() => void} then */
export function replay(work, then) {
  const { frames = [], harmonics = display.harmonics } = work.scene.run ?? {}
  let shown = 0
  const timer = setInterval(() => {
    if (shown >= frames.length - 1) {
      clearInterval(timer)
      showDisplay({ harmonics })
      return then()
    }
    const state = work.recording.states[frames[shown++]]
    publish("run", { ...NO_RUN, isBusy: true, status: "Replaying a recorded run", fraction: shown / frames.length })
    publish("table", { ...work.recording.antennas[state.antennas], ...state.table, revision: ++revision })
    publishFeeds(work, state, false)
  }, FRAME_MS)
  return () => clearInterval(timer)
}
