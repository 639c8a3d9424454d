// The Mercator projection, for drawing only. Points are [longitude, latitude] in degrees, as in GeoJSON.

import { wrap180 } from '../core/format.js'

const RADIAN_DEG = 180 / Math.PI
const HIGHEST_DEG = 89.9

/** @param {number} latitude */
const northing = (latitude) =>
  Math.asinh(Math.tan(Math.max(-HIGHEST_DEG, Math.min(HIGHEST_DEG, latitude)) / RADIAN_DEG)) * RADIAN_DEG

/** @param {number} northingDeg */
const latitudeOf = (northingDeg) => Math.atan(Math.sinh(northingDeg / RADIAN_DEG)) * RADIAN_DEG

/**
 * Longitudes run on past 180°, so that each point lies the short way round from the one before.
 * @param {number[][]} points
 */
export function unwrapped(points, fromLongitude = points[0]?.[0]) {
  let last = fromLongitude
  return points.map(([longitude, latitude]) => [(last += wrap180(longitude - last)), latitude])
}

/** @param {import('../core/format.js').Position} position */
export const pointOf = ({ latitude, longitude }) => [longitude, latitude]

/**
 * A geometry's lines or rings; a Point is one line of one point.
 * @param {{type: string, coordinates: any}} geometry
 * @returns {number[][][]}
 */
export function linesOf({ type, coordinates }) {
  if (type === 'Point') return [[coordinates]]
  if (type === 'LineString') return [coordinates]
  return type === 'MultiPolygon' ? coordinates.flat() : coordinates
}

/**
 * The view that shows all the points.
 * @param {number[][]} points already unwrapped
 * @param {number} width in pixels
 * @param {number} height
 * @param {{leastSpanNm: number, share: number}} fit `share` is how much of the view the points may fill
 */
export function viewOf(points, width, height, { leastSpanNm, share }) {
  const [eastings, northings] = [
    points.map(([longitude]) => longitude),
    points.map(([, latitude]) => northing(latitude))
  ]
  const [west, east, south, north] = [
    Math.min(...eastings),
    Math.max(...eastings),
    Math.min(...northings),
    Math.max(...northings)
  ]
  const [middleEast, middleNorth] = [(west + east) / 2, (south + north) / 2]
  const nmPerDeg = 60 * Math.cos(latitudeOf(middleNorth) / RADIAN_DEG)
  const leastDeg = leastSpanNm / nmPerDeg
  const pxPerDeg = share * Math.min(width / Math.max(east - west, leastDeg), height / Math.max(north - south, leastDeg))
  /** @param {number[]} point */
  const project = ([longitude, latitude]) => [
    width / 2 + (longitude - middleEast) * pxPerDeg,
    height / 2 - (northing(latitude) - middleNorth) * pxPerDeg
  ]
  return {
    width,
    height,
    pxPerNm: pxPerDeg / nmPerDeg,
    longitudes: [middleEast - width / 2 / pxPerDeg, middleEast + width / 2 / pxPerDeg],
    latitudes: [latitudeOf(middleNorth - height / 2 / pxPerDeg), latitudeOf(middleNorth + height / 2 / pxPerDeg)],
    project,
    /** A line's pixels, on whichever side of 180° the view is. @param {number[][]} line */
    trace(line) {
      const joined = unwrapped(line)
      const middle = (joined[0][0] + joined[joined.length - 1][0]) / 2
      const turnsDeg = 360 * Math.round((middleEast - middle) / 360)
      return joined.map(([longitude, latitude]) => project([longitude + turnsDeg, latitude]))
    }
  }
}

/** @typedef {ReturnType<typeof viewOf>} View */
