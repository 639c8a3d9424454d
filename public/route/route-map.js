// A route on a Mercator chart, where its rhumb line is straight.

import { Figure, pathThrough } from '../ui/figure.js'
import { Graticule } from '../ui/graticule.js'
import { html } from '../ui/html.js'
import { pointOf, unwrapped, viewOf } from '../ui/mercator.js'

const FIT = { leastSpanNm: 6, share: 0.7 }
const MOST_DOTS = 60

/** @param {{waypoints: import('../core/format.js').Position[], hasRhumb: boolean}} props */
export function RouteMap({ waypoints, hasRhumb }) {
  const points = unwrapped(waypoints.map(pointOf))
  const rhumb = hasRhumb ? unwrapped([points[0], points[points.length - 1]]) : []
  /** @type {Parameters<typeof Figure>[0]['draw']} */
  const draw = (width, height) => {
    const view = viewOf([...points, ...rhumb], width, height, FIT)
    const track = points.map(view.project)
    const ends = [
      { name: 'From', at: track[0] },
      { name: 'To', at: track[track.length - 1] }
    ]
    return html`
      <${Graticule} view=${view} />
      <path class="curve rhumb ink-3" d=${pathThrough(rhumb.map(view.project))} />
      <path class="curve" d=${pathThrough(track)} />
      ${track.length <= MOST_DOTS && track.map(([x, y]) => html`<circle class="dot" cx=${x} cy=${y} r="2.5" />`)}
      ${ends.map(
        ({ name, at: [x, y] }) => html`
          <circle class="dot hollow" cx=${x} cy=${y} r="5" />
          <text class="name" x=${x} y=${y + (y < height / 2 ? -10 : 19)} text-anchor="middle">${name}</text>
        `
      )}
    `
  }
  return html`
    <${Figure}
      label="The route on a Mercator chart"
      heightFor=${(/** @type {number} */ width) => Math.min(0.75 * width, 380)}
      draw=${draw}
    >
      <div class="figure-foot">
        <small>Solid: the route${hasRhumb && ' · dashed: the rhumb line'} · land is not shown</small>
      </div>
    <//>
  `
}
