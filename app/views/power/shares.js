/** Percentages and then the rest, each rounded to a tenth so that they still add up to 100. @param {number[]} percents */
export function tenths(percents) {
  const exact = [...percents, Math.max(0, percents.reduce((rest, each) => rest - each, 100))].map((each) => 10 * each)
  const rounded = exact.map((each) => Math.floor(each + 1e-9))
  const missing = rounded.reduce((rest, each) => rest - each, 1000)
  const mostCut = [...exact.keys()].sort((a, b) => rounded[a] - exact[a] - (rounded[b] - exact[b]))
  for (const index of mostCut.slice(0, Math.max(0, missing))) rounded[index] += 1
  return rounded.map((each) => each / 10)
}
