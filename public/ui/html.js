// Templates for Preact. Whatever is put into one stays text, so a remark can never become markup.

import htm from 'htm'
import { h } from 'preact'

export const html = htm.bind(h)

/** @typedef {import('preact').ComponentChildren} Children */

/** @param {(string | false | null | undefined)[]} names */
export const classes = (...names) => names.filter(Boolean).join(' ')
