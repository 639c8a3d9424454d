import { Refusal } from '../core/api.js'

const LINE = /^(\d+(?:\.\d+)?)\s*°?[\s,;:]+([+-]?\d*\.?\d+)\s*(['′]|["″”]|'')?$/

/**
 * A sextant's table of corrections, typed one altitude a line. A correction is in minutes unless marked as seconds.
 * @param {string} text
 */
export const readCertificate = (text = '') =>
  text.split('\n').flatMap((line, at) => {
    if (!line.trim()) return []
    const [, altitude, correction, unit = '′'] = LINE.exec(line.trim().replace('−', '-')) ?? []
    if (!altitude)
      throw new Refusal(400, `Line ${at + 1} should be an altitude and a correction, such as 30 +0.2`, 'corrections')
    return [
      { altitude_deg: Number(altitude), correction_arcmin: Number(correction) / (["'", '′'].includes(unit) ? 1 : 60) }
    ]
  })
