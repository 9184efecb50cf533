import { distance } from 'fastest-levenshtein';
import type { Shape } from '../kinds/form/shape.js';
import type { JsonObject } from '../model/json.js';

const MOST_TYPOS = 2;
const SHORTEST_WITH_TYPOS = 6;

/**
 * Unknown fields pass through to Octopus, which ignores them, so a misspelt `Environments` would widen a step unseen.
 * Returns the known field that `key` is nearly, when the record does not have that field too.
 */
export function nearlyKnown(key: string, record: JsonObject, shape: Shape | undefined): string | undefined {
  if (!shape || shape.bag) return undefined;
  const known = ['Name', ...Object.keys({ ...shape.fields, ...shape.defaults })];
  if (known.includes(key)) return undefined;
  const isNear = (field: string): boolean =>
    distance(key.toLowerCase(), field.toLowerCase()) <=
    (field.length < SHORTEST_WITH_TYPOS ? Number(field === 'Scope' || field === 'Value') : MOST_TYPOS);
  return known.find((field) => !(field in record) && !shape.fields?.[field]?.local && isNear(field));
}
