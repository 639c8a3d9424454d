// The compass log, and the deviation curve that it gives.

import { useState } from 'preact/hooks'
import { pluginUrl, write } from '../core/api.js'
import { bearing, day, eastWest, hourAndMinute } from '../core/format.js'
import { useQuery } from '../core/requests.js'
import { Field } from '../ui/controls.js'
import { Graph } from '../ui/graph.js'
import { html } from '../ui/html.js'
import { Card, Fold } from '../ui/layout.js'
import { Waiting, Warnings } from '../ui/notes.js'
import { Downloads } from '../ui/paper.js'
import { FetchedReport } from '../ui/report.js'
import { Removable } from './removable.js'

const MOST_ENTRIES = 50

/** @param {{heading_deg: number, deviation_deg: number}} point */
const dotOf = ({ heading_deg: x, deviation_deg: y }) => ({ x, y })

/** @param {{compass: string}} props */
function Deviation({ compass }) {
  const { data: card, error } = useQuery('/compass-log/card', { compass })
  if (!card) return html`<${Waiting} error=${error} />`
  return html`
    ${
      card.observations.length > 0 &&
      html`<${Graph}
        label="Deviation against compass heading"
        x=${{
          text: (/** @type {number} */ degrees) => (degrees === 360 ? '360°' : bearing(degrees)),
          steps: [45, 90, 180],
          include: [0, 360]
        }}
        y=${{ text: eastWest, steps: [1, 2, 5, 10, 20, 45], include: [-1, 1] }}
        dots=${card.observations.map(dotOf)}
        line=${card.curve.map(dotOf)}
      />`
    }
    <${Warnings} warnings=${card.warnings} />
    ${
      card.curve.length > 0 &&
      html`
        <${Fold} title="Deviation card">
          <${FetchedReport} path="/compass-log/card" query=${{ compass }} />
          <${Downloads}
            links=${[
              { label: 'Open to print', url: pluginUrl('/compass-log/card', { compass, format: 'html' }), view: true }
            ]}
          />
        <//>
      `
    }
  `
}

/** @param {{entry: Record<string, any>}} props */
function Entry({
  entry: { id, time, body, compass, remarks, error_deg: error, deviation_deg: deviation, heading_deg: heading }
}) {
  const finding = deviation === null ? `Error ${eastWest(error)}` : `Deviation ${eastWest(deviation)}`
  return html`
    <${Removable}
      title="${finding}${heading === null ? '' : ` on ${bearing(heading)}`}"
      details=${[`${day(time)} ${hourAndMinute(time)} UT`, body, compass, remarks].filter(Boolean).join(' · ')}
      remove=${() => write('DELETE', `/compass-log/${id}`)}
    />
  `
}

export function CompassLog() {
  const [chosen, setChosen] = useState('')
  /** @type {{entries: Record<string, any>[], compasses: string[]} | null} */
  const log = useQuery('/compass-log', { limit: MOST_ENTRIES }).data
  if (!log?.entries.length)
    return html`<${Card} title="Deviation curve"
      ><p>Checks saved on headings all round the compass draw the curve here.</p><//
    >`
  const compass = log.compasses.includes(chosen) ? chosen : log.entries[0].compass
  return html`
    <div class="stack">
      <${Card} title="Deviation curve">
        ${
          log.compasses.length > 1 &&
          html`<${Field}
            label="Compass"
            name="of_compass"
            value=${compass}
            onValue=${setChosen}
            options=${log.compasses.map((name) => [name, name || 'Unnamed'])}
          />`
        }
        <${Deviation} compass=${compass} />
      <//>
      <${Card} title="Compass log"
        ><ul class="rows">
          ${log.entries.map((entry) => html`<${Entry} key=${entry.id} entry=${entry} />`)}
        </ul><//
      >
    </div>
  `
}
