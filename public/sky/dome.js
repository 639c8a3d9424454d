// The sky laid out like a compass card: the zenith in the middle, the horizon at the rim, bearings clockwise.

import { bearing } from '../core/format.js'
import { Figure } from '../ui/figure.js'
import { classes, html } from '../ui/html.js'
import { placeNames } from '../ui/point-labels.js'

const RIM_PX = 20
const RINGS_DEG = [30, 60]
const SPOKES_DEG = Array.from({ length: 12 }, (_, at) => at * 30)
const CARDINALS = 'NESW'
const BEST_RING_PX = 4

/** @typedef {import('./plans.js').PlannedBody} PlannedBody */

/** @param {number} magnitude */
const radiusPx = (magnitude) => Math.min(8, Math.max(1.8, 4.2 - magnitude))

/**
 * @param {{bodies: PlannedBody[], upDeg: number, headingDeg: number | null, onChoose: (body: PlannedBody) => void}} props
 *   `upDeg` is the true bearing at the top
 */
export function Dome({ bodies, upDeg, headingDeg, onChoose }) {
  /** @type {Parameters<typeof Figure>[0]['draw']} */
  const draw = (width, height) => {
    const [middleX, middleY, horizon] = [width / 2, height / 2, height / 2 - RIM_PX]
    /** @param {number} znDeg @param {number} outPx */
    const at = (znDeg, outPx) => {
      const radians = ((znDeg - upDeg) * Math.PI) / 180
      return { x: middleX + outPx * Math.sin(radians), y: middleY - outPx * Math.cos(radians) }
    }
    const out = (/** @type {number} */ altitudeDeg) => horizon * (1 - altitudeDeg / 90)
    const spots = [...bodies]
      .sort((a, b) => Number(b.best) - Number(a.best) || a.magnitude - b.magnitude)
      .map((body) => ({
        ...at(body.zn_deg, out(body.hc_deg)),
        body,
        name: body.body,
        needed: body.best,
        radius: radiusPx(body.magnitude) + (body.best ? BEST_RING_PX : 0)
      }))
    const names = placeNames(spots, (x, y) => Math.hypot(x - middleX, y - middleY) < horizon - 3)
    return html`
      <circle class="dome" cx=${middleX} cy=${middleY} r=${horizon} />
      ${RINGS_DEG.map((altitude) => html`<circle class="dome-rule" cx=${middleX} cy=${middleY} r=${out(altitude)} />`)}
      ${SPOKES_DEG.map((zn) => {
        const [from, to, mark] = [at(zn, zn % 90 ? horizon - 6 : 0), at(zn, horizon), at(zn, horizon + 11)]
        return html`
          <path class="dome-rule" d="M${from.x} ${from.y}L${to.x} ${to.y}" />
          <text
            class=${zn % 90 ? 'tick' : 'cardinal'}
            transform="translate(${mark.x} ${mark.y}) rotate(${zn % 90 ? ((zn - upDeg + 450) % 180) - 90 : 0})"
            y="4"
            text-anchor="middle"
          >
            ${zn % 90 ? bearing(zn) : CARDINALS[zn / 90]}
          </text>
        `
      })}
      ${
        headingDeg !== null &&
        html`<path
          class="heading"
          transform="translate(${middleX} ${middleY}) rotate(${headingDeg - upDeg})"
          d="M0-12q6 7 4 21h-8q-2-14 4-21ZM0-12V${-horizon}"
        />`
      }
      ${spots.map(
        ({ x, y, body, radius }) => html`
          <g
            class=${classes('star', body.best && 'best')}
            transform="translate(${x} ${y})"
            onClick=${() => onChoose(body)}
          >
            <circle class="reach" r="14" />${body.best && html`<circle class="ring" r=${radius} />`}<circle
              r=${radiusPx(body.magnitude)}
            />
          </g>
        `
      )}
      ${names.map(
        ({ spot, x, y }) =>
          html`<text class=${classes('star-name', spot.needed && 'best')} x=${x} y=${y + 4} text-anchor="middle"
            >${spot.name}</text
          >`
      )}
    `
  }
  const best = bodies.filter((each) => each.best).map(({ body }) => body)
  return html`
    <${Figure}
      label="The sky. Best: ${best.join(', ') || 'none'}."
      heightFor=${(/** @type {number} */ width) => Math.min(width, 520)}
      draw=${draw}
    />
  `
}
