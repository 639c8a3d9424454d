// Files and printing. A chart plotter's frame allows neither, so there the user is sent to the full page.

import { isFramed } from '../core/device.js'
import { html } from './html.js'

/** @param {{to: string}} props */
const FullPageHint = ({ to }) => html`
  <p class="muted screen-only">
    To ${to}, open this page outside the chart plotter:
    <span class="address">${location.origin}/signalk-celestial/${location.hash}</span>
  </p>
`

/** @param {{links: {label: string, url: string, view?: boolean}[]}} props one to `view` opens in a new tab */
export function Downloads({ links }) {
  if (!links.length) return null
  if (isFramed) return html`<${FullPageHint} to="save or print a file" />`
  return html`
    <div class="buttons">
      ${links.map(
        ({ label, url, view }) =>
          html`<a class="button" href=${url} ...${view ? { target: '_blank' } : { download: '' }}>${label}</a>`
      )}
    </div>
  `
}

export const PrintButton = () =>
  isFramed
    ? html`<${FullPageHint} to="print" />`
    : html`<div class="buttons"><button type="button" onClick=${() => print()}>Print</button></div>`
