import { append } from '../../model/lists.js';
import { addressKey } from '../../model/resource.js';
import type { Context } from '../context.js';
import type { Draft } from '../draft.js';
import { withNote } from '../pair/unfinished.js';

/** Puts the "unfinished" note on each resource that takes several writes, and takes it off after the last of them. */
export function markUnfinished(context: Context): void {
  const completing = new Map<string, Draft[]>([...context.pairing.unfinished].map((key) => [key, []]));
  for (const draft of context.drafts.values())
    for (const address of draft.completes) append(completing, addressKey(address), draft);

  for (const [key, drafts] of completing) {
    const owner = context.drafts.get(key);
    if (!owner?.result) continue;
    const lastWrites = drafts.flatMap(({ writes }) => writes);
    const [clean, noted] = [
      { Description: owner.result.Description ?? null },
      { Description: withNote(owner.result.Description) },
    ];
    const [first] = owner.writes;
    const ownIds = (): string[] => owner.writes.map(({ id }) => id);

    if (first?.action === 'create') first.after = { ...first.after, ...noted };
    else if (context.pairing.unfinished.has(key)) {
      // What this run cannot finish either stays marked for the next.
      if (hasErrors(key, context)) continue;
      owner.items = owner.items.filter(({ outcome }) => outcome !== 'unchanged');
      if (!first) owner.report('updated', { reason: 'An earlier run left it unfinished.' });
    } else {
      const earlier = ownIds();
      const mark = owner.write('update', clean, noted);
      mark.needs = earlier;
      for (const write of lastWrites) write.needs.push(mark.id);
    }
    const earlier = ownIds();
    Object.assign(owner.write('update', noted, clean), {
      isEpilogue: true,
      needs: [...earlier, ...lastWrites.map(({ id }) => id)],
    });
  }
}

const hasErrors = (ownerKey: string, { drafts }: Context): boolean =>
  [...drafts.values()].some(
    ({ address, items }) =>
      address.owner && addressKey(address.owner) === ownerKey && items.some(({ outcome }) => outcome === 'errored'),
  );
