import { useQuery } from '../core/requests.js'
import { html } from './html.js'

/** @returns {{name: string, number: number | null, navigational: boolean}[]} */
export const useBodies = () => useQuery('/bodies', {}, { live: false, keep: true }).data?.bodies ?? []

/** The names that any input with list="bodies" offers. */
export const BodyNames = () =>
  html`<datalist id="bodies">${useBodies().map(({ name }) => html`<option value=${name} />`)}</datalist>`
