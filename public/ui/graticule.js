import { latitude, longitude } from '../core/format.js'
import { html } from './html.js'
import { ticksBetween } from './ticks.js'

const STEPS_ARCMIN = [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600]

/**
 * @param {number[]} range degrees
 * @param {number} most
 * @param {(degrees: number, decimals: number) => string} name
 */
function gridLines([low, high], most, name) {
  const ticks = ticksBetween(low * 60, high * 60, most, STEPS_ARCMIN)
  const areWhole = ticks.length > 1 && ticks.every((arcmin) => arcmin % 60 === 0)
  return ticks.map((arcmin) => ({
    degrees: arcmin / 60,
    text: name(arcmin / 60, 0).replace(areWhole ? '00′' : '', '')
  }))
}

/** @typedef {import('./mercator.js').View} View */

/** @param {View} view */
const parallels = ({ latitudes, height, project }) =>
  gridLines(latitudes, height / 60, latitude).map(({ degrees, text }) => ({ y: project([0, degrees])[1], text }))

/** @param {View} view */
const meridians = ({ longitudes, width, project }) =>
  gridLines(longitudes, width / 70, longitude).map(({ degrees, text }) => ({ x: project([degrees, 0])[0], text }))

/**
 * Points, in pixels, that the graticule's own figures cover.
 * @param {View} view
 */
export const graticuleLettering = (view) => [
  ...parallels(view).flatMap(({ y }) => [
    [20, y - 8],
    [42, y - 8]
  ]),
  ...meridians(view).map(({ x }) => [x, view.height - 9])
]

/** @param {{view: View}} props */
export const Graticule = ({ view, view: { width, height } }) => html`
  ${meridians(view).map(
    ({ x, text }) => html`
      <path class="grid" d="M${x} 0V${height}" />
      ${x > 30 && x < width - 30 && html`<text class="tick" x=${x} y=${height - 5} text-anchor="middle">${text}</text>`}
    `
  )}
  ${parallels(view).map(
    ({ y, text }) => html`
      <path class="grid" d="M0 ${y}H${width}" />
      ${y > 16 && y < height - 20 && html`<text class="tick" x="4" y=${y - 4}>${text}</text>`}
    `
  )}
`
