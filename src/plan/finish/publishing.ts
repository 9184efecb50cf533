import { addressKey, partOf } from '../../model/resource.js';
import type { Context } from '../context.js';

/** Snapshots cannot be copied, and triggers run only the published one. */
export function noteUnpublishedRunbooks(context: Context): void {
  for (const runbook of context.pairing.selected.ofKind('runbooks')) {
    const { owner, name, isPublished } = runbook;
    const draft = context.drafts.get(addressKey(runbook));
    // A runbook in Git has no snapshots.
    if (!owner || !isPublished || !draft?.result || context.pairing.destination.get(owner)?.git?.holdsRunbooks)
      continue;
    const isProcessChanged = Boolean(context.drafts.get(addressKey(partOf(owner, 'steps', name)))?.writes.length);
    if (!draft.existing?.isPublished)
      draft.followUp('It is published in the source. Publish it in the destination, or no trigger can run it.');
    else if (isProcessChanged)
      draft.followUp('Its steps changed. Publish it again, or triggers go on running the old ones.');
  }
}
