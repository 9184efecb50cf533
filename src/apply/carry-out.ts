import type { Entry, Plan, Setback } from '../model/plan.js';
import { addressKey } from '../model/resource.js';
import type { Applier } from './apply.js';
import { setbackOf, withSetback } from './outcome.js';

/** Plans again, given the resources that have failed, by address key. Nothing when it is too late for that. */
type Replan = (failures: ReadonlyMap<string, Setback>) => Plan | undefined;

/**
 * Applies a plan and returns its entries as they turned out. One variable that needs a failed account would hold up
 * its whole set, so what was held up is planned once more without what failed, and applied as far as it then can be.
 */
export async function carryOut({ entries }: Plan, applier: Applier, replan: Replan): Promise<Entry[]> {
  const setbacks = await applier.apply(entries.flatMap(({ writes }) => writes));
  const outcomes = new Map(entries.map((entry) => [entry, turnedOut(entry, setbacks)]));

  // A process is saved whole or not at all: a deployment must not meet one that lacks a step.
  const isRetried = ({ address, writes }: Entry): boolean =>
    address.kind !== 'steps' &&
    writes.length > 0 &&
    writes.every(({ id, action }) => action !== 'delete' && setbacks.get(id)?.blocked);
  const retried = entries.filter(isRetried);
  const failures = entries.flatMap((entry): [string, Setback][] => {
    const setback = isRetried(entry) ? undefined : setbackOf(entry, setbacks);
    return setback ? [[addressKey(entry.address), setback]] : [];
  });
  const second = retried.length > 0 ? replan(new Map(failures)) : undefined;
  if (!second) return [...outcomes.values()];

  const replanned = new Map(second.entries.map((entry) => [addressKey(entry.address), entry]));
  const retries = retried.flatMap((entry) => {
    const retry = replanned.get(addressKey(entry.address));
    return retry ? [{ entry, retry }] : [];
  });
  const laterSetbacks = await applier.apply(retries.flatMap(({ retry }) => retry.writes));
  for (const { entry, retry } of retries) outcomes.set(entry, turnedOut(retry, laterSetbacks));
  return [...outcomes.values()];
}

function turnedOut(entry: Entry, setbacks: ReadonlyMap<string, Setback>): Entry {
  const setback = setbackOf(entry, setbacks);
  return setback ? withSetback(entry, setback) : entry;
}
