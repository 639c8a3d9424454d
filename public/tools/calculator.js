// Any of the engine's calculations: its form, and its report.

import { useState } from 'preact/hooks'
import { pluginUrl, read, write } from '../core/api.js'
import { capitalised } from '../core/format.js'
import { POSITION_EXAMPLE } from '../fix/dead-reckoning.js'
import { ActionButton, Field, Form, Switch, useForm } from '../ui/controls.js'
import { html } from '../ui/html.js'
import { Card, Fold, Revealed } from '../ui/layout.js'
import { Note } from '../ui/notes.js'
import { Downloads } from '../ui/paper.js'
import { Report } from '../ui/report.js'
import { exampleValues, fieldsOf, queryOf } from './schema-fields.js'

const CALCULATION_TIMEOUT_MS = 60_000
/** With no more fields than this, none is folded away. */
const FEW_FIELDS = 5
/** @type {Record<string, string>} */
const PLACEHOLDERS = { position: POSITION_EXAMPLE, 'date-time': '2026-12-21 18:04:10' }
/** @type {Record<string, string>} */
const DOCUMENTS = { html: 'Open to print', svg: 'Open the graph', gpx: 'GPX', geojson: 'GeoJSON', csv: 'CSV' }

/** @typedef {import('./schema-fields.js').Calculation} Calculation */
/** @typedef {import('../core/api.js').Query} Query */

/** @param {Calculation} calculation */
export const titleOf = ({ words }) => words.map(capitalised).join(': ')

/** @param {{field: import('./schema-fields.js').SchemaField, form: ReturnType<typeof useForm>}} props */
function SchemaField({ field: { name, label, hint, kind, format, choices, fallback, required }, form }) {
  const tied = form.field(name)
  if (kind === 'flag') {
    const onToggle = (/** @type {boolean} */ on) => tied.onValue(String(on))
    return html`<${Switch}
      name=${name}
      label=${hint ? `${label}: ${hint}` : label}
      on=${(tied.value || fallback) === 'true'}
      onToggle=${onToggle}
    />`
  }
  const shape = {
    list: { label: `${label}, one a line`, rows: Math.min(8, tied.value.split('\n').length + 1) },
    choice: {
      options: [
        ['', fallback || 'Not given'],
        ...choices.filter((each) => each !== fallback).map((each) => [each, each])
      ]
    },
    text: { placeholder: fallback || PLACEHOLDERS[format], list: format === 'body' ? 'bodies' : undefined }
  }[kind]
  return html`<${Field} wide label=${label} hint=${hint} required=${required} ...${shape} ...${tied} />`
}

/** @param {{query: Query}} props */
function LandfallButtons({ query }) {
  const [done, setDone] = useState('')
  return html`
    <div class="buttons">
      <${ActionButton}
        primary
        work=${() => write('POST', '/landfall', query).then(() => setDone('The line is on the chart.'))}
        >Put it on the chart<//
      >
      <${ActionButton} work=${() => write('DELETE', '/landfall').then(() => setDone('The line is off the chart.'))}
        >Take it off<//
      >
    </div>
    ${done && html`<${Note} tone="good" role="status">${done}<//>`}
  `
}

/** @param {{calculation: Calculation, query: Query, blocks: import('../core/types.js').Block[]}} props */
function Result({ calculation: { path, formats }, query, blocks }) {
  const urlOf = (/** @type {string} */ format) => pluginUrl(path, { ...query, format })
  const links = formats
    .filter((format) => format in DOCUMENTS)
    .map((format) => ({ label: DOCUMENTS[format], url: urlOf(format), view: ['html', 'svg'].includes(format) }))
  return html`
    <${Revealed}>
      <${Card} title="Result">
        ${
          formats.includes('svg') && html`<img class="document" alt="A graph of the table below" src=${urlOf('svg')} />`
        }
        <${Report} blocks=${blocks} />
        ${path.endsWith('/landfall') && html`<${LandfallButtons} query=${query} />`}
        <${Downloads} links=${links} />
      <//>
    <//>
  `
}

/** @param {{calculation: Calculation}} props */
export function Calculator({ calculation }) {
  const form = useForm()
  const [result, setResult] = useState(
    /** @type {{query: Query, blocks: import('../core/types.js').Block[]} | null} */ (null)
  )
  const [fields, example] = [fieldsOf(calculation.schema), exampleValues(calculation)]
  const main = fields.filter(({ name, required }) => fields.length <= FEW_FIELDS || required || name in example)
  const more = fields.filter((field) => !main.includes(field))
  const calculate = async () => {
    setResult(null)
    const query = queryOf(fields, form.given)
    setResult({
      query,
      blocks: (await read(calculation.path, { ...query, format: 'report' }, CALCULATION_TIMEOUT_MS)).blocks
    })
  }
  const fillExample = () => {
    setResult(null)
    form.change({ ...Object.fromEntries(fields.map(({ name }) => [name, ''])), ...example })
  }
  /** @param {typeof fields} some */
  const inputs = (some) => some.map((field) => html`<${SchemaField} key=${field.name} field=${field} form=${form} />`)
  return html`
    <div class="columns narrow-first">
      <${Card} title=${titleOf(calculation)}>
        <p>${calculation.summary}</p>
        <${Form}
          form=${form}
          work=${calculate}
          submit="Calculate"
          buttons=${
            calculation.example && html`<button type="button" onClick=${fillExample}>Fill in an example</button>`
          }
        >
          ${inputs(main)} ${more.length > 0 && html`<${Fold} title="More options">${inputs(more)}<//>`}
        <//>
      <//>
      ${result && html`<${Result} calculation=${calculation} ...${result} />`}
    </div>
  `
}
