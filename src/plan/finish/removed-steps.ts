import { offeredKeys } from '../../kinds/offers.js';
import { DEFAULT_VERSIONING } from '../../kinds/projects.js';
import { asObjects, asText, type Json, type JsonObject } from '../../model/json.js';
import { referenceKey, referencesIn } from '../../model/reference.js';
import { addressKey, partOf } from '../../model/resource.js';
import type { Context } from '../context.js';
import type { Draft } from '../draft.js';

/**
 * Octopus will not remove a step that a channel rule or a release setting names, and those cannot be given their new
 * steps before the process has them. So they first let go of the old step, in a write of their own.
 */
export function releaseRemovedSteps(process: Draft, context: Context): void {
  const { address, existing, result, writes } = process;
  const { owner } = address;
  if (!owner || !existing || !result || writes.length === 0) return;
  const remaining = new Set(offeredKeys(address, result));
  const removed = new Set(offeredKeys(address, existing.body).filter((key) => !remaining.has(key)));
  const namesRemoved = (value: Json | undefined): boolean =>
    referencesIn(value).some((reference) => removed.has(referenceKey(reference, owner.name)));
  if (removed.size === 0) return;

  for (const part of context.pairing.destination
    .partsOf(owner)
    .filter(({ kind }) => kind === 'channel-rules' || kind === 'release-settings')) {
    const draft = context.drafts.get(addressKey(part));
    const [update] = draft?.writes ?? [];
    if (!draft || !update || !namesRemoved(part.body) || namesRemoved(update.after)) continue;
    const released = letGo(part.body, namesRemoved);
    const release = draft.write('update', part.body, released);
    draft.writes.reverse();
    update.before = released;
    update.needs.push(...writes.map(({ id }) => id));
    for (const write of writes) write.needs.push(release.id);
  }

  for (const { Name } of asObjects(context.resultOf(partOf(owner, 'variables'))?.Variables).filter(namesRemoved)) {
    process.followUp('It is scoped to a step that was removed. Scope it anew, or delete it.', {
      kind: 'variables',
      name: asText(Name),
      runbook: undefined,
    });
  }
}

function letGo(body: JsonObject, namesRemoved: (value: Json | undefined) => boolean): JsonObject {
  const released = { ...body };
  for (const rules of ['Rules', 'GitResourceRules'])
    if (body[rules]) released[rules] = asObjects(body[rules]).filter((rule) => !namesRemoved(rule));
  if (namesRemoved(body.VersioningStrategy)) released.VersioningStrategy = DEFAULT_VERSIONING;
  if (!namesRemoved(body.ReleaseCreationStrategy)) return released;
  return {
    ...released,
    AutoCreateRelease: false,
    ReleaseCreationStrategy: { ChannelId: null, ReleaseCreationPackage: null },
  };
}
