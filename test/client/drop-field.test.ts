import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dropField } from '../../src/octopus/drop-field.js';

const text = fc
  .array(fc.constantFrom('"', '\\', '{', '}', ':', ',', 'é', 'Big', '"Big":{', '"Big": {"a":1}'), { maxLength: 5 })
  .map((pieces) => pieces.join(''));

const { value } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, text, fc.constant(null), fc.array(tie('value'), { maxLength: 3 }), tie('object')),
  object: fc.dictionary(fc.oneof(fc.constant('Big'), text), tie('value'), { maxKeys: 3 }),
}));

test('the objects under one key are emptied, and all else is left as it was, whatever the texts hold', () => {
  const emptied = (key, inner) => (key === 'Big' && inner?.constructor === Object ? {} : inner);
  fc.assert(
    fc.property(value, fc.constantFrom(0, 2), (document, indent) => {
      const json = JSON.stringify(document, null, indent);
      expect(JSON.parse(dropField(Buffer.from(json), 'Big').toString())).toEqual(JSON.parse(json, emptied));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('an answer that breaks off stays invalid', () => {
  const broken = '[{"Big":{"a":[1,';
  expect(dropField(Buffer.from(broken), 'Big').toString()).toBe(broken);
});
