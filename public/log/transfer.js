// Sight logs in and out.

import { useState } from 'preact/hooks'
import { pluginUrl, write } from '../core/api.js'
import { count } from '../core/format.js'
import { useAction } from '../core/requests.js'
import { Choice, Field } from '../ui/controls.js'
import { html } from '../ui/html.js'
import { Note, Problem, Warnings } from '../ui/notes.js'
import { Downloads } from '../ui/paper.js'

const IMPORT_TIMEOUT_MS = 180_000
const MOST_PROBLEMS_SHOWN = 20
const FORMATS = { csv: 'CSV', json: 'JSON', gpx: 'GPX', geojson: 'GeoJSON' }
const DATE_ORDERS = [
  ['', 'Ask me'],
  ['dmy', '3 April'],
  ['mdy', 'March 4']
]

/** @typedef {{imported: number, duplicates: number, problems: string[], warnings: string[]}} Outcome */

/** @param {{problems: string[]}} props */
const Faults = ({ problems }) => html`
  ${problems.slice(0, MOST_PROBLEMS_SHOWN).map((problem) => html`<p>${problem}</p>`)}
  ${problems.length > MOST_PROBLEMS_SHOWN && html`<p>And ${problems.length - MOST_PROBLEMS_SHOWN} more.</p>`}
`

/** @param {{outcome: Outcome}} props */
const Imported = ({ outcome: { imported, duplicates, problems, warnings } }) => html`
  <${Note} tone=${problems.length ? 'warn' : 'good'} role="status">
    <b>Imported ${count(imported, 'sight')}.${duplicates > 0 && ` ${duplicates} already in the log.`}</b>
    <${Faults} problems=${problems} />
  <//>
  <${Warnings} warnings=${warnings} />
`

export function Transfer() {
  const { run, busy, error } = useAction()
  const [outcome, setOutcome] = useState(/** @type {Outcome | null} */ (null))
  const [dateOrder, setDateOrder] = useState('')
  const [eyeM, setEye] = useState('')
  /** @param {Event} event */
  const upload = (event) => {
    const input = /** @type {HTMLInputElement} */ (event.currentTarget)
    const file = input.files?.[0]
    if (!file) return
    setOutcome(null)
    const options = { query: { name: file.name, date_order: dateOrder, eye_m: eyeM }, timeoutMs: IMPORT_TIMEOUT_MS }
    // Emptied, so that the same file can be chosen again once it is mended.
    void run(async () => setOutcome(await write('POST', '/import', file, options))).then(() => (input.value = ''))
  }
  return html`
    <h3>Import</h3>
    <p class="muted">A CSV, Excel or JSON sight log, or OpenCPN’s Sights.xml. A date such as 03/04/2027 means:</p>
    <${Choice}
      label="03/04/2027 means"
      name="date_order"
      options=${DATE_ORDERS}
      value=${dateOrder}
      onValue=${setDateOrder}
    />
    <${Field}
      label="Height of eye for rows with none, m"
      name="eye_m"
      inputmode="decimal"
      value=${eyeM}
      onValue=${setEye}
      error=${error}
    />
    <div class="buttons">
      <label class="button file"
        >${busy ? 'Importing…' : 'Choose a file'}<input type="file" name="file" onChange=${upload}
      /></label>
    </div>
    <${Problem} error=${error} />
    <${Faults} problems=${error?.problems.slice(1) ?? []} />
    ${outcome && html`<${Imported} outcome=${outcome} />`}
    <h3>Export</h3>
    <${Downloads}
      links=${Object.entries(FORMATS).map(([format, label]) => ({ label, url: pluginUrl('/export', { format }) }))}
    />
  `
}
