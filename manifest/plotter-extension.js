'use strict'
// What we add to a chart plotter such as Freeboard: the plot's overlay, the side panel and the map's menu items.

const { name, description, version } = require('../package.json')

const color = ['coalesce', ['get', 'color'], '#c2410c']
const opacity = ['coalesce', ['get', 'opacity'], 1]
/** @param {string[]} kinds */
const kindIs = (...kinds) => ['any', ...kinds.map((kind) => ['==', ['get', 'kind'], kind])]
/** @param {'used' | 'advanced'} property @param {boolean} byDefault */
const flag = (property, byDefault) => ['==', ['coalesce', ['get', property], byDefault], true]
const used = flag('used', true)
const advanced = flag('advanced', false)

/**
 * @param {string} id
 * @param {unknown[]} filter
 * @param {number} widthPx
 * @param {number[]} [dashes] in line widths
 */
const line = (id, filter, widthPx, dashes) => ({
  id,
  type: 'line',
  filter,
  paint: {
    'line-color': color,
    'line-opacity': opacity,
    'line-width': widthPx,
    ...(dashes && { 'line-dasharray': dashes })
  }
})

/**
 * @param {string} kind
 * @param {number} radiusPx
 * @param {boolean} filled
 */
const point = (kind, radiusPx, filled) => ({
  id: kind,
  type: 'circle',
  filter: kindIs(kind),
  paint: {
    'circle-radius': radiusPx,
    'circle-color': filled ? color : '#ffffff',
    'circle-opacity': opacity,
    'circle-stroke-color': filled ? '#ffffff' : color,
    'circle-stroke-opacity': opacity,
    'circle-stroke-width': 2
  }
})

/**
 * @param {string} id
 * @param {unknown[]} filter
 * @param {object} layout
 */
const text = (id, filter, layout) => ({
  id,
  type: 'symbol',
  filter,
  layout: {
    'text-field': ['get', 'name'],
    'text-size': 13,
    'text-max-width': 40,
    'text-allow-overlap': true,
    ...layout
  },
  paint: { 'text-color': color, 'text-opacity': opacity, 'text-halo-color': '#ffffff', 'text-halo-width': 1.5 }
})

const layers = [
  {
    id: 'ellipse',
    type: 'fill',
    filter: kindIs('ellipse'),
    paint: { 'fill-color': color, 'fill-opacity': ['*', 0.15, opacity] }
  },
  line('ellipse-edge', kindIs('ellipse'), 1),
  line('landfall', kindIs('landfall'), 2, [8, 2, 1, 2]),
  line('lop-unused', ['all', kindIs('lop'), ['!', used]], 1.5, [1, 3]),
  line('lop-advanced', ['all', kindIs('lop'), used, advanced], 2, [5, 3]),
  line('lop', ['all', kindIs('lop'), used, ['!', advanced]], 2),
  point('centre', 3, true),
  point('dr', 5, false),
  point('candidate', 7, false),
  point('fix', 6, true),
  text('label', kindIs('label'), { 'text-rotate': ['coalesce', ['get', 'rotation'], 0], 'text-offset': [0, -0.8] }),
  // On opposite sides, because the DR usually lies close to the fix.
  text('fix-name', kindIs('fix', 'candidate'), { 'text-anchor': 'left', 'text-offset': [1.4, 0] }),
  text('dr-name', kindIs('dr'), { 'text-anchor': 'right', 'text-offset': [-1.4, 0] })
].map((layer) => ({ ...layer, source: 'plot' }))

/**
 * An item in the map's menu, which public/background.js carries out.
 * @param {string} id
 * @param {string} title
 * @param {string} icon
 */
const mapAction = (id, title, icon) => ({
  id,
  title,
  icon,
  targets: ['position'],
  action: { type: 'publish', topic: `${name}.${id}`, scope: 'extension' }
})

const plotterExtension = {
  name: 'Celestial',
  description,
  version,
  apiVersion: '1',
  requires: ['panels.iframe'],
  optional: [
    'background.iframe',
    'buttons',
    'signalk.stream',
    'overlays.data',
    'actions',
    'resources.display',
    'routes'
  ],
  background: [{ id: 'background', type: 'iframe', url: `/${name}/background.html` }],
  panels: [
    { id: 'sights', title: 'Celestial', type: 'iframe', url: `/${name}/index.html`, lifecycle: 'keepAlive' },
    { id: 'notice', title: 'Celestial', type: 'iframe', url: `/${name}/background.html`, lifecycle: 'onOpen' }
  ],
  buttons: [
    {
      id: 'sights',
      title: 'Celestial sights',
      slot: 'mapToolbar',
      icon: 'flare',
      action: { type: 'togglePanel', panel: 'sights' }
    }
  ],
  actions: [
    {
      id: 'open-sight',
      title: 'Open sight',
      icon: 'flare',
      targets: [{ kind: 'overlayFeature', match: [{ path: 'properties.sight_id', op: 'exists' }] }],
      action: { type: 'openPanel', panel: 'sights' }
    },
    mapAction('set-dr', 'Set DR here', 'my_location'),
    mapAction('great-circle', 'Great circle to here', 'public')
  ],
  overlays: [
    {
      id: 'plot',
      title: 'Celestial plot',
      type: 'data',
      band: 'aboveResources',
      interactive: true,
      titleProperty: 'name',
      style: {
        version: 8,
        sources: { plot: { type: 'geojson', data: '/signalk/v2/api/resources/celestial/plot' } },
        layers
      }
    }
  ]
}

module.exports = { plotterExtension }
