// Says why the page cannot read or write, and what to do about it.

import { asRefusal, Refusal, request, UNREACHABLE } from '../core/api.js'
import { reconnect, ship } from '../core/ship.js'
import { storage, useStore } from '../core/store.js'
import { Field, Form, useForm } from '../ui/controls.js'
import { html } from '../ui/html.js'
import { Card, Fold } from '../ui/layout.js'
import { Note } from '../ui/notes.js'

/** The plugin's words while it starts, and while it installs its libraries on the first start. */
const STARTING = /is starting|(Making|Fetching|Unpacking) (the )?Python/
const KEPT = 'Marks and sights are kept on this device, and sent as soon as they can be.'

function LoginForm() {
  const form = useForm({ username: '', password: '' })
  const logIn = async () => {
    try {
      await request('/signalk/v1/auth/login', { method: 'POST', body: { ...form.values, rememberMe: true } })
    } catch (error) {
      throw asRefusal(error).needsLogin
        ? new Refusal(400, 'The server does not know that name and password.', 'password')
        : error
    }
    await reconnect()
  }
  return html`
    <${Form} form=${form} work=${logIn} submit="Log in">
      <${Field} label="User name" autocomplete="username" required ...${form.field('username')} />
      <${Field}
        label="Password"
        type="password"
        autocomplete="current-password"
        required
        ...${form.field('password')}
      />
    <//>
  `
}

/** @param {Refusal} problem */
function explain({ status, message }) {
  if (status === UNREACHABLE) return ['No connection to the Signal K server', 'Check the ship’s Wi-Fi.']
  if (STARTING.test(message)) return ['Please wait', message]
  return ['The engine is not running', `${message} See Server, Plugin Config, Celestial.`]
}

export function Connection() {
  const { problem, access } = useStore(ship)
  const { failed } = useStore(storage)
  if (problem?.needsLogin) {
    return html`
      <${Card} title="You are logged out">
        <p>Log in with your Signal K user name to see and save sights. ${KEPT}</p>
        <${LoginForm} />
      <//>
    `
  }
  if (problem) {
    const [title, advice] = explain(problem)
    return html`<${Note} tone="warn" role="status"
      ><b>${title}</b>
      <p>${advice}</p>
      ${!failed && html`<small>${KEPT}</small>`}<//
    >`
  }
  if (access !== 'write') {
    return html`
      <${Fold} title="Read-only" summary="To save sights, log in as a user who may write.">
        <p>An administrator gives read/write access under Security, Users. ${KEPT}</p>
        <${LoginForm} />
      <//>
    `
  }
  return (
    failed &&
    html`<${Note} tone="warn"
      >This browser refuses to store anything, so a reload loses marks that are not yet saved.<//
    >`
  )
}
