import { DEFINITIONS } from '../../kinds/index.js';
import { agreeInOrder, inOrder, weave } from '../../model/lists.js';
import { addressKey, type Resource } from '../../model/resource.js';
import { KINDS, type Kind } from '../../model/vocabulary.js';
import type { Context } from '../context.js';
import { Draft } from '../draft.js';
import { inPlanOrder, obstacleTo } from '../drafting.js';
import { orderChange } from '../merge/diff.js';
import { differs } from '../merge/surplus.js';

/** New resources take their place in the source's order. Existing ones change places only when they may be overwritten. */
export function draftSortOrders(context: Context): void {
  for (const kind of KINDS.filter((candidate) => DEFINITIONS[candidate].ordered)) {
    const draft = context.pairing.selected.ofKind(kind).length > 0 ? draftSortOrder(kind, context) : undefined;
    if (draft) context.drafts.set(`${kind}\0\0order`, draft);
  }
}

function draftSortOrder(kind: Kind, context: Context): Draft | undefined {
  const { source, selected, destination } = context.pairing;
  const isDeleted = (resource: Resource): boolean =>
    context.drafts.get(addressKey(resource))?.writes[0]?.action === 'delete';
  const existing = inPlanOrder(destination.ofKind(kind)).filter((resource) => !isDeleted(resource));
  const arriving = inPlanOrder(source.ofKind(kind)).filter((resource) => context.willExist(resource));
  const newcomers = arriving.filter((resource) => selected.get(resource) && context.isUnfinished(resource));
  const resources = new Map([...arriving, ...existing].map((resource) => [addressKey(resource), resource]));

  // Octopus puts each new one last, so they are created one after another.
  const created = newcomers.filter((resource) => !context.existsAlready(resource));
  for (const [index, resource] of created.entries())
    context.drafts.get(addressKey(resource))?.awaits.push(...created.slice(Math.max(0, index - 1), index));
  const unsorted = [...existing, ...created].map(addressKey);

  const settled = existing.map(addressKey).filter((key) => !newcomers.some((resource) => addressKey(resource) === key));
  const selectedOrder = arriving.filter((resource) => selected.get(resource)).map(addressKey);
  const disagrees = !agreeInOrder(settled, selectedOrder);
  const reorders = disagrees && context.rules.overwrite.has(kind);
  const asSource = weave(selectedOrder, settled);
  // Weaving backwards puts a newcomer ahead of its successor, and last when it has none.
  const order = reorders ? asSource : weave(settled.toReversed(), arriving.map(addressKey).toReversed()).toReversed();
  const isSorted = agreeInOrder(order, unsorted);
  if (isSorted && !disagrees) return undefined;

  const draft = new Draft({ kind, name: `Order of ${kind}`, body: {} }, undefined);
  const namesOf = (keys: string[]): string[] => inOrder(keys, resources).map(({ name }) => name);
  const changes = [orderChange('Order', namesOf(existing.map(addressKey)), namesOf(asSource))];
  if (disagrees)
    draft.report(reorders ? 'updated' : 'skipped', {
      changes,
      ...(!reorders && { reason: differs(`add ${kind} to overwrite`) }),
    });
  if (isSorted) return draft;

  const sort = draft.write('sort', {}, { Order: namesOf(order).map((name) => ({ $ref: kind, name })) });
  // An update carries the sort number that it read, and the list that is sorted must not name what is being deleted.
  for (const peer of context.drafts.values())
    if (peer.address.kind === kind) sort.follows.push(...peer.writes.map(({ id }) => id));
  const obstacle = obstacleTo(sort, context);
  if (!reorders) draft.completes.push(...newcomers);
  if (obstacle) draft.abandon({ outcome: 'errored', reason: obstacle });
  return draft;
}
