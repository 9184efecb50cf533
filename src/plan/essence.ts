import { fieldShape, type Shape, shapeFor } from '../kinds/form/shape.js';
import { DEFINITIONS } from '../kinds/index.js';
import { isBlank, isRecord } from '../model/compare.js';
import { isObject, type Json, omit } from '../model/json.js';
import type { Plan, Write } from '../model/plan.js';
import { isReference, referenceKey } from '../model/reference.js';
import { diff } from './merge/diff.js';

/** What a digest is made of: equal for plans that make the same changes and meet the same errors, whatever else differs. */
export function* essenceOf({ entries, notices }: Plan): Generator<string> {
  const errors = [...notices, ...entries.flatMap(({ items }) => items)].filter(({ outcome }) => outcome === 'errored');
  for (const { kind, owner, name } of errors) yield JSON.stringify([kind, owner, name]);
  for (const write of entries.flatMap(({ writes }) => writes)) yield JSON.stringify([write.id, changesOf(write)]);
}

function changesOf({ action, address, before, after }: Write): unknown {
  if (action === 'sort') return after;
  const { shape } = DEFINITIONS[address.kind];
  // Sort orders are one server's numbers. The order itself shows in that of the writes.
  const [was, is] = [omit(before, ['SortOrder']), omit(after, ['SortOrder'])];
  return isBlank(was) ? spelt(is, shape) : diff(was, is, shape);
}

/** One spelling for all values that mean the same. Nearly all of a first clone is new, and this is cheaper than a diff. */
function spelt(value: Json | undefined, shape: Shape | undefined): string {
  if (isReference(value)) return referenceKey(value);
  if (Array.isArray(value)) {
    const members = value.map((member) => spelt(member, shape));
    return `[${shape?.unordered || (shape && !value.some(isRecord)) ? members.sort() : members}]`;
  }
  if (!isObject(value)) return JSON.stringify(value);
  const own = shapeFor(shape, value);
  const keys = Object.keys(value).filter((key) => !isBlank(value[key]));
  return `{${keys.sort().map((key) => `${key}:${spelt(value[key], fieldShape(own, key))}`)}}`;
}
