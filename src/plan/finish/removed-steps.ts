import { offeredKeys } from '../../kinds/offers.js';
import { DEFAULT_VERSIONING } from '../../kinds/projects.js';
import { citationsIn } from '../../kinds/step-citations.js';
import { asObjects, asText, type Json, type JsonObject } from '../../model/json.js';
import type { Write } from '../../model/plan.js';
import { referenceKey } from '../../model/reference.js';
import { addressKey, parentOf, partOf, type Resource } from '../../model/resource.js';
import type { Context } from '../context.js';
import { Draft } from '../draft.js';
import { citesSteps } from '../merge/cited-steps.js';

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
    citationsIn(value).some((citation) => removed.has(referenceKey(citation, owner.name)));
  if (removed.size === 0) return;

  for (const part of context.pairing.destination
    .partsOf(owner)
    .filter((candidate) => citesSteps(candidate) && namesRemoved(candidate.body))) {
    const first = releaseOf(part, letGo(part.body, namesRemoved), process, context);
    if (first) for (const write of writes) write.needs.push(first.id);
  }

  for (const { Name } of asObjects(context.resultOf(partOf(owner, 'variables'))?.Variables).filter(namesRemoved)) {
    process.followUp('It is scoped to a step that was removed. Scope it anew, or delete it.', {
      kind: 'variables',
      name: asText(Name),
      runbook: undefined,
    });
  }
}

/** The write that has to precede the process's, if the part is to change or go at all. */
function releaseOf(part: Resource, released: JsonObject, process: Draft, { drafts }: Context): Write | undefined {
  const draft = drafts.get(addressKey(part));
  const [planned] = draft?.writes ?? [];
  if (planned?.action === 'delete') return planned;
  if (part.kind === 'triggers') return undefined;
  if (draft && planned) {
    const release = draft.write('update', part.body, released);
    draft.writes.reverse();
    planned.before = released;
    planned.needs.push(...process.writes.map(({ id }) => id));
    return release;
  }
  // A channel that is pruned goes after the process, which may have steps that are scoped to it.
  if (drafts.get(addressKey(parentOf(part) ?? part))?.writes[0]?.action !== 'delete') return undefined;
  const doomed = new Draft(part, part);
  drafts.set(addressKey(part), doomed);
  return doomed.write('update', part.body, released);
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
