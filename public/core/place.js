// Where in the page the user is: the address's fragment, such as #/log/12.

import { isFramed } from './device.js'
import { createStore } from './store.js'

const parts = () => location.hash.slice(1).split('/').filter(Boolean)

export const place = createStore({ parts: parts() })

/** @param {string} fragment without its #/ */
export function goTo(fragment) {
  // A frame shares its history with the chart plotter, whose Back button should stay its own.
  if (isFramed) location.replace(`#/${fragment}`)
  else location.hash = `/${fragment}`
}

export function followAddress() {
  window.addEventListener('hashchange', () => place.set({ parts: parts() }))
  document.addEventListener('click', (event) => {
    const link = isFramed && event.target instanceof Element && event.target.closest('a[href^="#"]')
    if (!link) return
    event.preventDefault()
    goTo(/** @type {HTMLAnchorElement} */ (link).hash.slice(2))
  })
}
