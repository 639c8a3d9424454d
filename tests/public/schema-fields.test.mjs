import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exampleValues, fieldsOf, queryOf } from '../../public/tools/schema-fields.js'

const optional = (shape) => ({ anyOf: [shape, { type: 'null' }], default: null })
const schema = {
  required: ['from'],
  properties: {
    from: { type: 'string', format: 'position', title: 'From' },
    via: { type: 'array', default: [] },
    eye_m: optional({ anyOf: [{ type: 'number' }, { type: 'string' }], format: 'number' }),
    side: optional({ enum: ['left', 'right'], type: 'string' }),
    sphere: { type: 'boolean', default: false }
  }
}

test('each property becomes the right kind of field, optional or not', () => {
  const fields = fieldsOf(schema)
  assert.deepEqual(
    fields.map(({ kind }) => kind),
    ['text', 'list', 'text', 'choice', 'flag']
  )
  assert.deepEqual(
    fields.map(({ required }) => required),
    [true, false, false, false, false]
  )
  assert.deepEqual(fields[3].choices, ['left', 'right'])
})

test('an example command fills the form, and the form gives the same query', () => {
  const example = '"37N 122W" "1N 2E" -3,4 --sphere --eye-m 3'
  const values = exampleValues({ schema, example, arguments: ['from', 'via'] })
  assert.deepEqual(queryOf(fieldsOf(schema), values), {
    from: '37N 122W',
    via: ['1N 2E', '-3,4'],
    eye_m: '3',
    sphere: 'true'
  })
})
