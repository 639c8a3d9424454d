import assert from 'node:assert/strict'
import { test } from 'node:test'
import { blankEntry, nearestDateAndTime, rowOf, timeFields } from '../../public/sight/entry.js'
import { ERASE, SEPARATOR, typeAngle, typeTime } from '../../public/sight/typing.js'

const JUST_AFTER_MIDNIGHT_MS = Date.parse('2027-01-01T00:02:00Z')
const read = (fields, zoneHours = 0) =>
  rowOf({ ...blankEntry(), body: 'Vega', hs: '41°12.3', ...fields }, JUST_AFTER_MIDNIGHT_MS, zoneHours)
const angleOf = (keys, mayPass100 = false) => [...keys].reduce((text, key) => typeAngle(text, key, mayPass100), '')
const timeOf = (keys) => [...keys].reduce(typeTime, '')

test('the keypad puts in the separators of an angle', () => {
  assert.equal(angleOf('41123'), '41°12.3')
  assert.equal(angleOf('4112.3'), '41°12.3')
  assert.equal(angleOf(['9', SEPARATOR, '5', '.', '2']), '9°5.2')
  assert.equal(angleOf('00123-'), '-00°12.3')
})

test('only an artificial horizon’s angle takes three figures of degrees', () => {
  assert.equal(angleOf('10512', false), '10°51.2')
  assert.equal(angleOf('105123', true), '105°12.3')
  assert.equal(angleOf('85123', true), '85°12.3')
})

test('each erase takes back one figure', () => {
  assert.equal(angleOf([...'41123', ERASE]), '41°12')
  assert.equal(angleOf([...'41', ERASE, ...'2123']), '42°12.3')
  assert.equal(timeOf([...'18041', ERASE]), '18:04')
})

test('the keypad puts in the separators of a time', () => {
  assert.equal(timeOf('1804105'), '18:04:10.5')
  assert.equal(timeOf(['6', SEPARATOR, '4', SEPARATOR, ...'10']), '06:04:10')
})

test('a time of day typed after midnight is yesterday’s, unless it is just ahead', () => {
  assert.equal(read({ time: '23:58:30' }).row.time, '2026-12-31 23:58:30')
  assert.equal(read({ time: '00:03:00' }).row.time, '2027-01-01 00:03:00')
  assert.equal(read({ time: '23:58:30', date: '2015-06-01' }).row.time, '2015-06-01 23:58:30')
})

test('zone time takes the zone’s date', () => {
  const { time, zone } = read({ time: '21:01:00', clock: 'zone' }, 3).row
  assert.deepEqual([time, zone], ['2026-12-31 21:01:00', 3])
  assert.equal(read({ time: '12:01:00', clock: 'zone' }, -12).row.time, '2027-01-01 12:01:00')
})

test('watch time goes in its own column', () => {
  assert.deepEqual(read({ time: '000100', clock: 'watch' }).row, {
    body: 'Vega',
    watch_time: '2027-01-01 00:01:00',
    hs: '41°12.3'
  })
})

test('a time that is missing, or lacks its seconds, is asked for and never taken as now', () => {
  for (const time of ['', '18:04', '1804']) assert.equal(read({ time }).wanted.field, 'time')
})

test('only the Sun and Moon have a limb', () => {
  assert.equal(read({ time: '00:01:00', body: 'sun', limb: 'upper' }).row.limb, 'upper')
  assert.equal('limb' in read({ time: '00:01:00', limb: 'upper' }).row, false)
})

test('a mark that rounds up to midnight takes the next day', () => {
  assert.deepEqual(timeFields(Date.parse('2026-12-31T23:59:59.96Z')), {
    clock: 'ut',
    date: '2027-01-01',
    time: '00:00:00.0'
  })
})

test('a watch’s reading takes the nearest date, either side of midnight', () => {
  assert.equal(nearestDateAndTime('23:59:00', JUST_AFTER_MIDNIGHT_MS), '2026-12-31 23:59:00')
  assert.equal(nearestDateAndTime('00:03:00', Date.parse('2026-12-31T22:59:00Z')), '2027-01-01 00:03:00')
})
