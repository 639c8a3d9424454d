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

/** @param {{view: import('./mercator.js').View}} props */
export const Graticule = ({ view: { width, height, latitudes, longitudes, project } }) => html`
  ${gridLines(longitudes, width / 80, longitude).map(({ degrees, text }) => {
    const [x] = project([degrees, 0])
    return html`<path class="grid" d="M${x} 0V${height}" /> ${
        x > 30 && x < width - 30 && html`<text class="tick" x=${x} y=${height - 5} text-anchor="middle">${text}</text>`
      }`
  })}
  ${gridLines(latitudes, height / 60, latitude).map(({ degrees, text }) => {
    const [, y] = project([0, degrees])
    return html`<path class="grid" d="M0 ${y}H${width}" />
      ${y > 16 && y < height - 20 && html`<text class="tick" x="4" y=${y - 4}>${text}</text>`}`
  })}
`
