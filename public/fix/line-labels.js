// Where to write each line's name: along it, near the edge of the sheet, and clear of the other names. All in pixels.

const INSET_PX = 22
const LETTER_PX = 7
const CLEAR_PX = 16
const SHIFTS_PX = [0, 20, 40, 60]

/**
 * The part of a segment inside a box, by the method of Liang and Barsky; null if there is none.
 * @param {number[]} from
 * @param {number[]} to
 * @param {number[]} size the sheet's width and height
 */
function clip(from, to, size) {
  let [enter, leave] = [0, 1]
  for (const axis of [0, 1]) {
    const run = to[axis] - from[axis] || Number.EPSILON
    const crossings = [INSET_PX, size[axis] - INSET_PX].map((edge) => (edge - from[axis]) / run)
    enter = Math.max(enter, Math.min(...crossings))
    leave = Math.min(leave, Math.max(...crossings))
  }
  return enter < leave
    ? [enter, leave].map((share) => from.map((start, axis) => start + share * (to[axis] - start)))
    : null
}

/**
 * The places that a name might take, from each end of the visible line inwards.
 * @param {number[][][]} lines
 * @param {number} lengthPx the name's
 * @param {number[]} size
 */
function places(lines, lengthPx, size) {
  const segments = lines
    .flatMap((line) => line.slice(1).map((to, at) => clip(line[at], to, size)))
    .filter((each) => each !== null)
  const visiblePx = segments.reduce((sum, [from, to]) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0)
  if (visiblePx < lengthPx / 2 || !segments.length) return []
  const ends = [segments[0], [...segments[segments.length - 1]].reverse()]
  return SHIFTS_PX.flatMap((shiftPx) =>
    ends.map(([end, inner]) => {
      const radians = Math.atan2(inner[1] - end[1], inner[0] - end[0])
      const along = (/** @type {number} */ px) => [
        end[0] + (shiftPx + px) * Math.cos(radians),
        end[1] + (shiftPx + px) * Math.sin(radians)
      ]
      const [x, y] = along(lengthPx / 2)
      const uprightDeg = (((radians * 180) / Math.PI + 270) % 180) - 90
      return {
        x,
        y,
        rotationDeg: uprightDeg,
        covers: [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => along(share * lengthPx))
      }
    })
  )
}

/**
 * A name with no clear place is left out, as in a run of sights whose lines lie on top of one another.
 * @template {{name: string, lines: number[][][]}} Line
 * @param {Line[]} named
 * @param {number[]} size the sheet's width and height
 * @param {number[][]} keepClear points that no name may cover
 */
export function placeLabels(named, size, keepClear) {
  const taken = [...keepClear]
  return named.flatMap((line) => {
    const isClear = (/** @type {number[]} */ [x, y]) =>
      taken.every((other) => Math.hypot(x - other[0], y - other[1]) > CLEAR_PX)
    const place = places(line.lines, line.name.length * LETTER_PX, size).find(({ covers }) => covers.every(isClear))
    if (!place) return []
    taken.push(...place.covers)
    return [{ ...line, x: place.x, y: place.y, rotationDeg: place.rotationDeg }]
  })
}
