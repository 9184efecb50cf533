import { NO_RULES } from '../kinds/channels.js';
import { DEFINITIONS, describe, nounOf, RESOURCE_KINDS } from '../kinds/index.js';
import { offeredKeys } from '../kinds/offers.js';
import { deploymentSettingsOf } from '../kinds/projects.js';
import { sortOrderOf } from '../kinds/sort-order.js';
import { isSensitive } from '../kinds/variables.js';
import { isBlank, same } from '../model/compare.js';
import { asObjects, type JsonObject } from '../model/json.js';
import { compareText } from '../model/names.js';
import type { Setback, Write } from '../model/plan.js';
import { holderOf, referenceKey, referencesIn } from '../model/reference.js';
import { addressKey, parentOf, projectOf, type Resource, type ResourceKind } from '../model/resource.js';
import type { Context } from './context.js';
import { Draft } from './draft.js';
import { planDocument } from './merge/document.js';
import { planProcess } from './merge/process.js';
import { planTeamRoles } from './merge/team-roles.js';
import { planTenantVariables } from './merge/tenant-variables.js';
import { planVariables } from './merge/variables.js';

/** The kinds whose members are merged one by one. */
const MERGES: Partial<Record<ResourceKind, typeof planDocument>> = {
  steps: planProcess,
  variables: planVariables,
  'tenant-variables': planTenantVariables,
  'team-roles': planTeamRoles,
};

/** Drafts every selected resource. `setbacks` are those that an attempt to apply has already met, by address key. */
export function draftAll(context: Context, setbacks: ReadonlyMap<string, Setback>): void {
  const resources = RESOURCE_KINDS.flatMap((kind) => inPlanOrder(context.pairing.selected.ofKind(kind)));
  do {
    context.drafts.clear();
    for (const source of resources) {
      const draft = draftOne(source, context, setbacks.get(addressKey(source)));
      if (draft) context.drafts.set(addressKey(source), draft);
    }
  } while (context.dropUndelivered());
}

export function inPlanOrder(resources: readonly Resource[]): Resource[] {
  const [first] = resources;
  if (first && DEFINITIONS[first.kind].ordered)
    return resources.toSorted((a, b) => sortOrderOf(a.body) - sortOrderOf(b.body));
  return resources
    .map((resource) => ({ resource, key: addressKey(resource) }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ resource }) => resource);
}

function draftOne(source: Resource, context: Context, setback: Setback | undefined): Draft | undefined {
  const parent = parentOf(source);
  const parentDraft = parent && context.drafts.get(addressKey(parent));
  // A part shares the fate of an owner that is not copied, and the owner's item says why.
  if (parent && (!context.resultOf(parent) || (parentDraft && !parentDraft.result) || isLeftOut(parentDraft))) {
    if (parentDraft?.failedKeys.length) parentDraft.failedKeys.push(...offeredKeys(source, source.body));
    return undefined;
  }
  const existing =
    context.pairing.destination.get(source) ??
    (source.kind === 'channel-rules' ? { ...source, body: NO_RULES } : undefined);
  if (source.kind === 'channel-rules' && isBlank(source.body) && isBlank(existing?.body) && !source.unreadable)
    return undefined;

  const draft = new Draft(source, existing);
  const unreadable = source.unreadable ?? existing?.unreadable;
  if (unreadable) {
    draft.abandon({
      outcome: 'errored',
      reason: `The ${source.unreadable ? 'source' : 'destination'} would not show ${describe(source)}. ${unreadable}`,
    });
    return draft;
  }
  (MERGES[source.kind] ?? planDocument)(draft, context);
  const obstacle = draft.writes.map((write) => obstacleTo(write, context)).find(Boolean);
  if (obstacle) draft.abandon({ outcome: 'errored', reason: obstacle });
  else if (setback) draft.abandon(setback);
  return draft;
}

/** Neither a system team nor a project that could not be read has parts that may be written. */
const isLeftOut = (draft: Draft | undefined): boolean =>
  Boolean(
    draft?.source.unreadable ??
      draft?.existing?.unreadable ??
      draft?.source.body.IsSystemTeam ??
      draft?.existing?.body.IsSystemTeam,
  );

export function obstacleTo(write: Write, context: Context): string | undefined {
  return context.destinationAccess.obstacleTo(write) ?? hiddenLoss(write, context) ?? protectedBranch(write, context);
}

/** An ID that the account cannot see the owner of is still the destination's, and must not be written away. */
function hiddenLoss({ address, action, before, after }: Write, context: Context): string | undefined {
  const unseen = action === 'update' ? referencesIn(before).filter(({ dangling }) => dangling) : [];
  const kept = new Set(unseen.length > 0 ? referencesIn(after).map((reference) => referenceKey(reference)) : []);
  for (const reference of unseen.filter((candidate) => !kept.has(referenceKey(candidate)))) {
    const holder = holderOf(reference, projectOf(address));
    const blindSpot = holder && context.destinationAccess.blindSpot(holder);
    if (blindSpot) return `Updating it would drop a ${nounOf(reference.$ref)} that cannot be seen. ${blindSpot}`;
  }
  return undefined;
}

function protectedBranch({ address, before, after }: Write, context: Context): string | undefined {
  const project = projectOf(address);
  const git =
    project === undefined ? undefined : context.pairing.destination.get({ kind: 'projects', name: project })?.git;
  if (!git?.isProtected) return undefined;
  const plainVariables = (body: JsonObject): JsonObject[] =>
    asObjects(body.Variables).filter((variable) => !isSensitive(variable));
  const commits: Partial<Record<ResourceKind, boolean>> = {
    projects: !same(deploymentSettingsOf(before), deploymentSettingsOf(after)),
    'release-settings': !same(deploymentSettingsOf(before), deploymentSettingsOf(after)),
    steps: !address.name || git.holdsRunbooks,
    runbooks: git.holdsRunbooks,
    variables: git.holdsVariables && !same(plainVariables(before), plainVariables(after)),
  };
  if (!commits[address.kind]) return undefined;
  return `Project "${project}" keeps it in Git, and the branch ${git.ref} is protected. Set git-ref to a branch that takes commits, and merge that.`;
}
