// What each key of the keypad does. Separators come by themselves: 4 1 1 2 3 is 41°12.3.

export const ERASE = 'erase'
export const SEPARATOR = 'separator'

/**
 * @param {string} text
 * @param {string} key a digit, ".", "-", SEPARATOR or ERASE
 * @param {boolean} mayPass100 as an artificial horizon's doubled angle may
 */
export function typeAngle(text, key, mayPass100) {
  if (key === ERASE) return text.replace(/\.\d$|\d°$|.$/, '')
  if (key === '-') return text.startsWith('-') ? text.slice(1) : `-${text}`
  const [, degrees, minutes] = /^-?(\d*)(?:[° ]+(.*))?$/.exec(text) ?? []
  const isDigit = /^\d$/.test(key)
  if (degrees === undefined) return isDigit ? text + key : text
  if (minutes === undefined) {
    if (!isDigit) return degrees ? `${text}°` : text
    const figures = mayPass100 && (degrees + key).startsWith('1') ? 3 : 2
    if (degrees.length >= figures) return `${text}°${key}`
    return text + key + (degrees.length + 1 === figures ? '°' : '')
  }
  if (!isDigit) return /^\d+$/.test(minutes) ? `${text}.` : text
  if (/^\d\d$/.test(minutes)) return `${text}.${key}`
  return /\.\d\d$/.test(minutes) ? text : text + key
}

/**
 * @param {string} text
 * @param {string} key a digit, ".", SEPARATOR or ERASE
 */
export function typeTime(text, key) {
  if (key === ERASE) return text.replace(/[:.]\d$|.$/, '')
  const parts = text.split(':')
  const last = parts[parts.length - 1]
  const separator = parts.length < 3 ? ':' : '.'
  if (/^\d$/.test(key)) return /^\d\d$/.test(last) ? text + separator + key : /\.\d$/.test(last) ? text : text + key
  if (key === '-' || !/^\d\d?$/.test(last)) return text
  return [...parts.slice(0, -1), last.padStart(2, '0')].join(':') + separator
}
