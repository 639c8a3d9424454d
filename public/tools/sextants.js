// Sextant profiles: the instrument corrections from each certificate.

import { write } from '../core/api.js'
import { signed } from '../core/format.js'
import { useQuery } from '../core/requests.js'
import { ship } from '../core/ship.js'
import { useStore } from '../core/store.js'
import { Field, Form, useForm } from '../ui/controls.js'
import { html } from '../ui/html.js'
import { Card } from '../ui/layout.js'
import { readCertificate } from './certificate.js'
import { Removable } from './removable.js'

export function Sextants() {
  const inUse = useStore(ship).status?.preferences.sextant
  /** @type {{id: number, name: string, corrections: ReturnType<typeof readCertificate>}[]} */
  const sextants = useQuery('/sextants').data?.sextants ?? []
  const form = useForm()
  const add = async () => {
    const { name } = await write('POST', '/sextants', {
      name: form.given.name,
      corrections: readCertificate(form.given.corrections)
    })
    await write('PATCH', '/preferences', { sextant: name })
    form.change({ name: '', corrections: '' })
  }
  return html`
    <div class="columns">
      <${Card} title="Add a sextant">
        <p>
          Copy the table from the certificate in its box. Each correction is added to Hs, apart from the index
          correction.
        </p>
        <${Form} form=${form} work=${add} submit="Add and use">
          <${Field} wide label="Name" required ...${form.field('name')} />
          <${Field}
            wide
            label="Altitude and correction, one a line"
            rows="5"
            required
            placeholder=${'0 0\n30 +0.2\n60 -10"'}
            hint='Degrees, then minutes of arc; or seconds, marked with ".'
            ...${form.field('corrections')}
          />
        <//>
      <//>
      ${
        sextants.length > 0 &&
        html`
          <${Card} title="Sextants">
            <ul class="rows">
              ${sextants.map(
                ({ id, name, corrections }) => html`
                  <${Removable}
                    key=${id}
                    title=${name === inUse ? `${name} (in use)` : name}
                    remove=${() => write('DELETE', `/sextants/${id}`)}
                    details=${corrections
                      .map((each) => `${each.altitude_deg}° ${signed(each.correction_arcmin, 2)}′`)
                      .join(' · ')}
                  />
                `
              )}
            </ul>
            <p class="muted">Change between them under Sight, Sextant and weather.</p>
          <//>
        `
      }
    </div>
  `
}
