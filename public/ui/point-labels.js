// Where to write the name of each point in a drawing. All in pixels.

const LETTER_PX = 6.8
const LINE_PX = 13

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */

/**
 * @param {Box} one
 * @param {Box} other
 */
const overlap = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom

/**
 * Each name goes below, above or beside its point, wherever it is clear. Earlier points choose first, and a name with
 * no clear place is left out unless it is `needed`.
 * @template {{name: string, x: number, y: number, radius: number, needed: boolean}} Spot
 * @param {Spot[]} spots
 * @param {(x: number, y: number) => boolean} isInside
 * @returns {{spot: Spot, x: number, y: number}[]} the middle of each name
 */
export function placeNames(spots, isInside) {
  const taken = spots.map(({ x, y, radius }) => ({
    left: x - radius,
    top: y - radius,
    right: x + radius,
    bottom: y + radius
  }))
  return spots.flatMap((spot) => {
    const halfWidth = (spot.name.length * LETTER_PX) / 2
    const [across, down] = [spot.radius + 3 + halfWidth, spot.radius + 1 + LINE_PX / 2]
    const offsets = [
      [0, down],
      [0, -down],
      [across, 0],
      [-across, 0],
      [halfWidth, down],
      [-halfWidth, down],
      [halfWidth, -down],
      [-halfWidth, -down]
    ]
    const boxes = offsets
      .map(([east, south]) => ({ x: spot.x + east, y: spot.y + south }))
      .map(({ x, y }) => ({
        x,
        y,
        left: x - halfWidth,
        top: y - LINE_PX / 2,
        right: x + halfWidth,
        bottom: y + LINE_PX / 2
      }))
      .filter(({ left, right, y }) => isInside(left, y) && isInside(right, y))
    const box =
      boxes.find((each) => !taken.some((other) => overlap(each, other))) ?? (spot.needed ? boxes[0] : undefined)
    if (!box) return []
    taken.push(box)
    return [{ spot, x: box.x, y: box.y }]
  })
}
