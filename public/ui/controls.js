// The page's inputs and buttons.

import { useId, useState } from 'preact/hooks'
import { useAction } from '../core/requests.js'
import { classes, html } from './html.js'
import { Icon } from './icons.js'
import { Problem } from './notes.js'

/** @typedef {import('./html.js').Children} Children */
/** @typedef {import('../core/api.js').Refusal} Refusal */
/** @typedef {{label: string, name: string, value: string, onValue: (value: string) => void}} Control */

/** @param {Event} event */
const valueOf = (event) => /** @type {HTMLInputElement} */ (event.currentTarget).value

/**
 * A labelled input: a list if it has `options`, and of several lines if it has `rows`.
 * Further properties go to the input itself.
 * @param {Control & {hint?: string, error?: Refusal | null, wide?: boolean, options?: string[][], rows?: number}} props
 */
export function Field({ label, onValue, hint, error, wide, options, ...input }) {
  const hintId = useId()
  const shared = {
    onInput: (/** @type {Event} */ event) => onValue(valueOf(event)),
    'aria-invalid': error?.field === input.name,
    'aria-describedby': hint && hintId,
    ...input
  }
  const control = options
    ? html`<select ...${shared}>
        ${options.map(([value, text]) => html`<option value=${value}>${text}</option>`)}
      </select>`
    : html`<${input.rows ? 'textarea' : 'input'}
        autocomplete="off"
        autocapitalize="off"
        spellcheck=${false}
        ...${shared}
      />`
  return html`
    <div class=${classes('field', wide && 'wide')}>
      <label><span>${label}</span>${control}</label>
      ${hint && html`<small id=${hintId}>${hint}</small>`}
    </div>
  `
}

/**
 * A few choices side by side. Unlike a list, it opens no bright system window at night.
 * @param {Control & {options: string[][]}} props
 */
export const Choice = ({ label, name, value, onValue, options }) => html`
  <div class="choice" role="radiogroup" aria-label=${label}>
    ${options.map(
      ([option, text]) => html`
        <label>
          <input
            type="radio"
            name=${name}
            value=${option}
            checked=${option === value}
            onChange=${() => onValue(option)}
          />
          <span>${text}</span>
        </label>
      `
    )}
  </div>
`

/** @param {{label: string, name?: string, on: boolean, onToggle: (on: boolean) => void, bare?: boolean}} props */
export const Switch = ({ label, name, on, onToggle, bare }) => html`
  <button
    type="button"
    class="switch"
    role="switch"
    name=${name}
    aria-checked=${on}
    aria-label=${label}
    onClick=${() => onToggle(!on)}
  >
    <span class="track"></span>${!bare && label}
  </button>
`

/** @param {{icon: Parameters<typeof Icon>[0]['name'], label: string}} props the rest go to the button */
export const IconButton = ({ icon, label, ...button }) => html`
  <button type="button" class="icon-button" aria-label=${label} title=${label} ...${button}>
    <${Icon} name=${icon} />
  </button>
`

/**
 * A button that does one piece of work, and says so when it is refused.
 * @param {{work: () => unknown, primary?: boolean, children: Children}} props
 */
export function ActionButton({ work, primary, children }) {
  const { run, busy, error } = useAction()
  return html`
    <button type="button" class=${classes(primary && 'primary')} aria-busy=${busy} onClick=${() => run(work)}>
      ${children}
    </button>
    <${Problem} error=${error} />
  `
}

/**
 * Typed values by name. `field(name)` gives the properties that tie a Field or a Choice to one of them.
 * @param {Record<string, string>} [initial]
 */
export function useForm(initial = {}) {
  const [values, setValues] = useState(initial)
  const action = useAction()
  /** @param {Record<string, string>} changes */
  const change = (changes) => setValues((last) => ({ ...last, ...changes }))
  /** @param {string} name */
  const field = (name) => ({
    name,
    value: values[name] ?? '',
    onValue: (/** @type {string} */ value) => change({ [name]: value }),
    error: action.error
  })
  const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()))
  return { ...action, values, given, change, field }
}

/**
 * @param {{form: ReturnType<typeof useAction>, work: () => unknown, submit: string, buttons?: Children,
 *   children: Children}} props
 */
export function Form({ form, work, submit, buttons, children }) {
  /** @param {Event} event */
  const onSubmit = (event) => {
    event.preventDefault()
    void form.run(work)
  }
  return html`
    <form class="stack" onSubmit=${onSubmit}>
      <div class="fields">${children}</div>
      <${Problem} error=${form.error} />
      <div class="buttons"><button class="primary" aria-busy=${form.busy}>${submit}</button>${buttons}</div>
    </form>
  `
}
