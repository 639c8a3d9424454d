// State that several parts of the page share.

import { useLayoutEffect, useState } from 'preact/hooks'

/**
 * @template T
 * @typedef {object} Store
 * @property {() => T} get
 * @property {(changes: Partial<T>) => void} set
 * @property {(listener: () => void) => () => void} subscribe returns the function that ends it
 */

/**
 * @template {object} T
 * @param {T} initial
 * @returns {Store<T>}
 */
export function createStore(initial) {
  let state = initial
  /** @type {Set<() => void>} */
  const listeners = new Set()
  return {
    get: () => state,
    set(changes) {
      state = { ...state, ...changes }
      for (const listener of [...listeners]) listener()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    }
  }
}

/** Whether this browser has refused to keep something, so that a reload would lose it. */
export const storage = createStore({ failed: false })

/**
 * A store that survives a reload, and is shared by this browser's windows.
 * @template {object} T
 * @param {string} name
 * @param {T} initial
 * @returns {Store<T>}
 */
export function keptStore(name, initial) {
  const key = `signalk-celestial.${name}`
  /** @returns {T} */
  const load = () => {
    try {
      return { ...initial, ...JSON.parse(localStorage.getItem(key) ?? '{}') }
    } catch {
      return initial
    }
  }
  const store = createStore(load())
  window.addEventListener('storage', (event) => event.key === key && store.set(load()))
  return {
    ...store,
    set(changes) {
      store.set(changes)
      try {
        localStorage.setItem(key, JSON.stringify(store.get()))
      } catch {
        storage.set({ failed: true })
      }
    }
  }
}

/**
 * @template T
 * @param {Store<T>} store
 */
export function useStore(store) {
  const [, setState] = useState(store.get())
  useLayoutEffect(() => {
    setState(store.get())
    return store.subscribe(() => setState(store.get()))
  }, [store])
  return store.get()
}
