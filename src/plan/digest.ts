import { createHash } from 'node:crypto';
import { DEFINITIONS } from '../kinds/index.js';
import { omit } from '../model/json.js';
import type { Plan, Write } from '../model/plan.js';
import { diff } from './merge/diff.js';

/** Equal for plans that make the same changes and meet the same errors, whatever else differs between the spaces. */
export function digestOf({ entries, notices }: Plan): string {
  const hash = createHash('sha256');
  const errors = [...notices, ...entries.flatMap(({ items }) => items)].filter(({ outcome }) => outcome === 'errored');
  for (const { kind, owner, name } of errors) hash.update(JSON.stringify([kind, owner, name]));
  for (const write of entries.flatMap(({ writes }) => writes))
    hash.update(JSON.stringify([write.id, changesOf(write)]));
  return hash.digest('hex');
}

function changesOf({ action, address, before, after }: Write): unknown {
  if (action === 'sort') return after;
  // Sort orders are one server's numbers. The order itself shows in that of the writes.
  return diff(omit(before, ['SortOrder']), omit(after, ['SortOrder']), DEFINITIONS[address.kind].shape);
}
