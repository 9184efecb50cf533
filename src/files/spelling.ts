import { distance } from 'fastest-levenshtein';
import { isLocalField, type Shape } from '../kinds/form/shape.js';
import type { JsonObject } from '../model/json.js';

const MOST_TYPOS = 2;
const SHORTEST_WITH_TYPOS = 6;

/**
 * Unknown fields pass through to Octopus, which ignores them, so a misspelt `Environments` would widen a step unseen.
 * Returns the known field that `key` is nearly, when the record does not have that field too.
 */
export function nearlyKnown(key: string, record: JsonObject, shape: Shape | undefined): string | undefined {
  if (!shape || shape.bag) return undefined;
  const known = ['Name', ...Object.keys({ ...shape.fields, ...unwrittenOf(shape) })];
  if (known.includes(key)) return undefined;
  const isNear = (field: string): boolean =>
    distance(key.toLowerCase(), field.toLowerCase()) <=
    (field.length < SHORTEST_WITH_TYPOS ? Number(field === 'Scope' || field === 'Value') : MOST_TYPOS);
  return known.find(
    (field) =>
      !(field in record) &&
      !isLocalField(shape, field) &&
      !shape.fields?.[field]?.legacy &&
      !shape.fields?.[field]?.planned &&
      isNear(field),
  );
}

/** What a file means by leaving a field out. */
export function unwrittenOf(shape: Shape | undefined): JsonObject {
  const fields = Object.entries({ ...shape?.defaults, ...shape?.usual });
  return Object.fromEntries(fields.filter(([key]) => !isLocalField(shape, key)));
}
