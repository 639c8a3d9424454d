// A small graph of dots and lines.

import { Figure, pathThrough } from './figure.js'
import { classes, html } from './html.js'
import { ticksBetween } from './ticks.js'

const MARGIN = { top: 10, right: 16, bottom: 24 }
const LETTER_PX = 7.2

/**
 * @typedef {object} Axis
 * @property {(value: number) => string} text
 * @property {number[]} [steps] the spacings that its ticks may have
 * @property {number[]} [include] values to show even if no point has them
 * @property {number} [leastSpan]
 */

/** @typedef {{x: number, y: number, look?: 'hollow' | 'alarm' | 'limit'}} Dot */

/**
 * @param {number[]} values
 * @param {Axis} axis
 */
function range(values, { include = [], leastSpan = 1 }) {
  const [low, high] = [Math.min(...values, ...include), Math.max(...values, ...include)]
  const margin = (Math.max(high - low, leastSpan) * 1.08 - (high - low)) / 2
  return [low - margin, high + margin]
}

/** @param {{label: string, x: Axis, y: Axis, dots: Dot[], line?: Dot[]}} props */
export function Graph({ label, x, y, dots, line = [] }) {
  const all = [...dots, ...line]
  const [west, east] = range(
    all.map((dot) => dot.x),
    x
  )
  const [low, high] = range(
    all.map((dot) => dot.y),
    y
  )
  const yTicks = ticksBetween(low, high, 5, y.steps)
  const xTickPx = 24 + LETTER_PX * x.text(Math.round(east)).length
  const left = 10 + LETTER_PX * Math.max(...yTicks.map((tick) => y.text(tick).length))

  /** @type {Parameters<typeof Figure>[0]['draw']} */
  const draw = (width, height) => {
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom]
    const across = (/** @type {number} */ value) => left + ((value - west) / (east - west)) * (right - left)
    const up = (/** @type {number} */ value) => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top)
    return html`
      ${yTicks.map(
        (tick) => html`
          <path class="grid" d="M${left} ${up(tick)}H${right}" />
          <text class="tick" x=${left - 6} y=${up(tick) + 4} text-anchor="end">${y.text(tick)}</text>
        `
      )}
      ${ticksBetween(west, east, (right - left) / xTickPx, x.steps).map(
        (tick) => html`
          <path class="grid" d="M${across(tick)} ${MARGIN.top}V${bottom}" />
          <text class="tick" x=${across(tick)} y=${height - 6} text-anchor="middle">${x.text(tick)}</text>
        `
      )}
      <path class="curve" d=${pathThrough(line.map((dot) => [across(dot.x), up(dot.y)]))} />
      ${dots.map((dot) =>
        dot.look === 'limit'
          ? html`<path class="limit" d="M${across(dot.x) - 6} ${up(dot.y)}h12" />`
          : html`<circle class=${classes('dot', dot.look)} cx=${across(dot.x)} cy=${up(dot.y)} r="4" />`
      )}
    `
  }
  return html`<${Figure} label=${label} heightFor=${() => 190} draw=${draw} />`
}
