import { type Entry, isChange, type Setback, setBack } from '../model/plan.js';
import { subjectOf } from '../model/resource.js';

/** The first reason why an entry was not carried out. One whose epilogue was merely held up has been. */
export function setbackOf({ writes }: Entry, setbacks: ReadonlyMap<string, Setback>): Setback | undefined {
  const counted = writes.flatMap(({ id, isEpilogue }) => {
    const setback = setbacks.get(id);
    return setback && !(isEpilogue && setback.blocked) ? [setback] : [];
  });
  return counted[0];
}

/** The entry as it has to be reported when its writes did not happen. */
export function withSetback(entry: Entry, { outcome, reason }: Setback): Entry {
  const items = setBack(entry.items, { outcome, reason });
  const isUnreported = outcome === 'errored' && !entry.items.some(isChange);
  return {
    ...entry,
    followUps: [],
    items: isUnreported ? [...items, { ...subjectOf(entry.address), outcome, reason }] : items,
  };
}
