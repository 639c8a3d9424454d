// Drawings are made at the size they are shown, so that their lettering keeps its size on any screen.

import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { html } from './html.js'

/** @typedef {import('./html.js').Children} Children */

/**
 * @param {{label: string, heightFor: (width: number) => number, draw: (width: number, height: number) => Children,
 *   children?: Children}} props sizes in pixels; `label` says in words what the drawing shows
 */
export function Figure({ label, heightFor, draw, children }) {
  const box = useRef(/** @type {HTMLElement | null} */ (null))
  const [width, setWidth] = useState(0)
  useLayoutEffect(() => {
    const element = /** @type {HTMLElement} */ (box.current)
    const measure = () => setWidth(element.clientWidth)
    const observer = new ResizeObserver(measure)
    observer.observe(element)
    measure()
    return () => observer.disconnect()
  }, [])
  const height = Math.round(heightFor(width))
  return html`
    <div class="figure" ref=${box}>
      ${
        width > 0 &&
        html`<svg role="img" aria-label=${label} viewBox="0 0 ${width} ${height}">${draw(width, height)}</svg>`
      }
      ${children}
    </div>
  `
}

/** @param {number[][]} points x and y in pixels */
export const pathThrough = (points) =>
  points.map(([x, y], at) => `${at ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`).join('')
