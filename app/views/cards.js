// Puts every view into its place in `page.html`, for the served page and the course file alike.

import { part } from "../browser/dom.js"
import { setUpHeader } from "../browser/header.js"
import { offerHelp } from "../browser/help.js"
import { clearErrorsOnRetry } from "../browser/notices.js"
import { setUpScreen } from "../browser/screen.js"
import { LessonPanel } from "../lessons/panel.js"
import { mountEditor } from "./editor/editor.js"
import { mountSolid } from "./maps/solid.js"
import { mountMaps } from "./maps/tiles.js"
import { mountOrders } from "./orders/orders.js"
import { mountPattern } from "./pattern/pattern.js"
import { mountPlay } from "./pattern/play.js"
import { mountPicture } from "./picture/picture.js"
import { mountPower } from "./power/power.js"
import { mountPhasors } from "./probe/phasors.js"
import { mountProbe } from "./probe/probe.js"
import { mountBearing } from "./radio/bearing.js"
import { mountConstellations } from "./radio/constellations.js"
import { mountGoals } from "./readouts/goal_strip.js"
import { mountReadouts } from "./readouts/readouts.js"
import { mountRun } from "./readouts/run.js"

const LOWER_VIEWS = { Orders: mountOrders, Play: mountPlay, Probe: mountProbe, Phasors: mountPhasors, Bearing: mountBearing, OFDM: mountConstellations, "u-v": mountMaps, "3D": mountSolid }

export function mountCards() {
  setUpHeader()
  mountEditor(part("#editor"))
  mountPicture(part("#picture"))
  const patterns = mountPattern(part("#pattern"))
  for (const [name, mount] of Object.entries(LOWER_VIEWS)) mount(part(`[data-view="${name}"]`))
  mountReadouts(part("#tiles"))
  mountGoals(part("#goals"))
  mountPower(part("#power"))
  mountRun(part("#run"))
  setUpScreen()
  offerHelp()
  clearErrorsOnRetry()
  return { patterns, lessons: new LessonPanel(part("#lesson"), part("#lesson-foot")) }
}
