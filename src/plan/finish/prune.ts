import { DEFINITIONS, describe } from '../../kinds/index.js';
import type { JsonObject } from '../../model/json.js';
import { append } from '../../model/lists.js';
import { compareText } from '../../model/names.js';
import { holderOf, referencesIn } from '../../model/reference.js';
import { type Address, addressKey, parentOf, projectOf, type Resource } from '../../model/resource.js';
import { KINDS } from '../../model/vocabulary.js';
import type { Context } from '../context.js';
import { Draft } from '../draft.js';
import { obstacleTo } from '../drafting.js';
import { prunes } from '../merge/surplus.js';

const PRUNED_PARTS = ['channels', 'runbooks', 'triggers'] as const;

/** Drafts the resources that only a mirror's destination has: deleted under `prune`, and otherwise listed. */
export function draftSurplus(context: Context): void {
  if (context.rules.mode !== 'mirror-space') return;
  const surplus = surplusOf(context).sort((a, b) => compareText(addressKey(a), addressKey(b)));
  const kept = new Map(surplus.map((resource) => [addressKey(resource), whyProtected(resource, context)]));
  const isDoomed = (address: Address): boolean =>
    lineage(address).some((key) => kept.has(key) && kept.get(key) === undefined);
  if (context.rules.prune) keepWhatIsUsed(kept, isDoomed, context);

  const deletions = new Map<string, Draft>();
  for (const resource of surplus) {
    const draft = new Draft(resource, resource);
    context.drafts.set(addressKey(resource), draft);
    if (!prunes(draft, {}, context, kept.get(addressKey(resource)))) continue;
    const obstacle = obstacleTo(draft.write('delete', resource.body, {}), context);
    draft.result = undefined;
    if (obstacle) draft.abandon({ outcome: 'errored', reason: obstacle });
    else deletions.set(addressKey(resource), draft);
  }
  if (deletions.size > 0) orderDeletions(deletions, context);
}

function surplusOf({ pairing, sides }: Context): Resource[] {
  const { destination, source, selected, filters } = pairing;
  // Of packages only the latest versions are known, and files cannot say which certificates the source has.
  const kinds = KINDS.filter(
    (kind) => kind !== 'packages' && !(kind === 'certificates' && sides.relation.sourceIsFolder),
  );
  const owners = kinds.flatMap((kind) => destination.ofKind(kind).filter(({ name }) => filters.selects(kind, name)));
  const parts = PRUNED_PARTS.flatMap((kind) => destination.ofKind(kind)).filter((part) => {
    const project = part.owner && selected.get(part.owner);
    return project && !project.unreadable && filters.allowsPart(part);
  });
  return [...owners, ...parts].filter(
    (resource) =>
      !source.get(resource) &&
      !sides.source.forbidden.has(resource.kind) &&
      !DEFINITIONS[resource.kind].isBuiltIn?.(resource),
  );
}

function whyProtected(resource: Resource, { rules }: Context): string | undefined {
  const { kind } = resource;
  // Archiving is the first half of deleting a certificate, so an archived one may be an interrupted run's.
  if (kind !== 'certificates' && DEFINITIONS[kind].uncopyable?.(resource))
    return 'spacesync could not make it again, so it never deletes it.';
  if ((kind !== 'projects' && kind !== 'tenants') || rules.include[kind]) return undefined;
  return `Deleting it also deletes its history, so that takes both prune and ${kind} in include.`;
}

/** The keys of a resource, of its parent, and so on up. */
function lineage(address: Address | undefined): string[] {
  return address ? [addressKey(address), ...lineage(parentOf(address))] : [];
}

/** The keys of all that has to exist for a body's references to hold. */
function usedBy(address: Address, body: JsonObject | undefined): string[] {
  const own = lineage(address);
  return referencesIn(body).flatMap((reference) =>
    lineage(holderOf(reference, projectOf(address))).filter((key) => !own.includes(key)),
  );
}

function keepWhatIsUsed(
  kept: Map<string, string | undefined>,
  isDoomed: (address: Address) => boolean,
  context: Context,
): void {
  const addresses = [
    ...context.pairing.destination.resources,
    ...[...context.drafts.values()].map(({ address }) => address),
  ];
  const users = addresses.map((address) => ({
    address,
    uses: usedBy(address, context.resultOf(address)).filter((key) => kept.has(key)),
  }));
  // Keeping one thing keeps all that it uses.
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const { address, uses } of users.filter((user) => user.uses.length > 0 && !isDoomed(user.address))) {
      for (const key of uses.filter((used) => kept.get(used) === undefined)) {
        kept.set(key, `It stays, because it is still used by ${describe(address)}.`);
        isSettled = false;
      }
    }
  }
}

/** A thing goes only after all that used it has gone or let go of it. Where two doomed things use each other, either goes first. */
function orderDeletions(deletions: Map<string, Draft>, context: Context): void {
  const formerUsers = new Map<string, Draft[]>();
  for (const resource of context.pairing.destination.resources) {
    const user =
      lineage(resource)
        .map((key) => deletions.get(key))
        .find(Boolean) ?? context.drafts.get(addressKey(resource));
    if (user) for (const key of new Set(usedBy(resource, resource.body))) append(formerUsers, key, user);
  }
  const [entered, ordered] = [new Set<Draft>(), new Set<Draft>()];
  const visit = (draft: Draft): void => {
    if (entered.has(draft)) return;
    entered.add(draft);
    for (const user of formerUsers.get(addressKey(draft.address)) ?? []) {
      const isDeleted = deletions.has(addressKey(user.address));
      if (isDeleted) visit(user);
      if (!isDeleted || ordered.has(user)) draft.writes[0]?.needs.push(...user.writes.map(({ id }) => id));
    }
    ordered.add(draft);
  };
  for (const draft of deletions.values()) visit(draft);
}
