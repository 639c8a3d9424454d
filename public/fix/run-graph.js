// A run of sights of one body against the slope that the almanac says they must have.

import { angle, clockTime, count, hourAndMinute, signed } from '../core/format.js'
import { Graph } from '../ui/graph.js'
import { html } from '../ui/html.js'
import { Card } from '../ui/layout.js'

const SECOND_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600]
const ARCMIN_STEPS = [1, 2, 5, 10, 20, 30, 60, 120, 300]

/** @param {{run: import('../core/types.js').Run}} props */
export function RunGraph({
  run: { body, time, points, mean_ho_deg: meanDeg, slope_arcmin_per_min: slope, scatter_arcmin: scatter }
}) {
  const secondsAt = (/** @type {number} */ minutes) => Date.parse(time) / 1000 + minutes * 60
  const ends = [Math.min, Math.max].map((pick) => pick(...points.map(({ minutes }) => minutes)))
  const isLong = ends[1] - ends[0] > 3
  const dropped = points.filter(({ used }) => !used).length
  const caption =
    `The line is the computed slope, ${signed(slope)}′ a minute. The sights scatter ${scatter.toFixed(1)}′ about it.` +
    (dropped ? ` Hollow: ${count(dropped, 'sight')} left out.` : '')
  return html`
    <${Card} title="Run of ${count(points.length, `${body} sight`)}">
      <${Graph}
        label="Ho against time. ${caption}"
        x=${{
          text: (/** @type {number} */ s) => (isLong ? hourAndMinute(s * 1000) : clockTime(s * 1000)),
          steps: SECOND_STEPS.slice(isLong ? 5 : 0)
        }}
        y=${{ text: (/** @type {number} */ arcmin) => angle(arcmin / 60, 0), steps: ARCMIN_STEPS, leastSpan: 4 }}
        dots=${points.map(({ minutes, ho_deg: ho, used }) => ({
          x: secondsAt(minutes),
          y: ho * 60,
          look: used ? undefined : 'hollow'
        }))}
        line=${ends.map((minutes) => ({ x: secondsAt(minutes), y: meanDeg * 60 + slope * minutes }))}
      />
      <p class="muted">${caption}</p>
    <//>
  `
}
