// Round figures for axes and grids.

const DECIMAL_STEPS = [1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4].flatMap((power) => [power, 2 * power, 5 * power])

/**
 * The multiples within a range of the smallest step that gives no more than about `most` of them.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 * @param {number[]} [steps] rising
 */
export function ticksBetween(low, high, most, steps = DECIMAL_STEPS) {
  const step = steps.find((each) => (high - low) / each <= most) ?? (high - low) / most
  const first = Math.ceil(low / step)
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(14))
  )
}
