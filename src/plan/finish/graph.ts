import { documentAddress } from '../../kinds/documents.js';
import { DEFINITIONS } from '../../kinds/index.js';
import { offeredKeys } from '../../kinds/offers.js';
import { isBlank } from '../../model/compare.js';
import { omit, pick } from '../../model/json.js';
import { append } from '../../model/lists.js';
import type { Write } from '../../model/plan.js';
import { holderOf, referenceKey, referencesIn } from '../../model/reference.js';
import { type Address, addressKey, parentOf, projectOf } from '../../model/resource.js';
import type { Draft } from '../draft.js';
import { additiveFields } from '../merge/inherit.js';

/** Tells each write what it has to wait for, which its references decide. Circles are cut by creating an owner bare. */
export function linkWrites(drafts: readonly Draft[]): void {
  let links = linksOf(drafts);
  const circular = onCircles(links);
  if (circular.size > 0) {
    for (const draft of drafts) createBareFirst(draft, circular);
    links = linksOf(drafts);
  }
  for (const [write, { needs, follows }] of links) Object.assign(write, { needs, follows });
}

type Links = Map<Write, Pick<Write, 'needs' | 'follows'>>;

function linksOf(drafts: readonly Draft[]): Links {
  const providers = new Map<string, string>();
  const writesTo = new Map<string, string[]>();
  for (const { id, address, action, before, after } of drafts.flatMap(({ writes }) => writes)) {
    if (action === 'delete' || action === 'sort') continue;
    append(writesTo, addressKey(address), id);
    const had = new Set(action === 'create' ? [] : offeredKeys(address, before));
    for (const key of offeredKeys(address, after)) if (!had.has(key)) providers.set(key, id);
  }
  const idsOf = (address: Address | undefined): string[] => (address && writesTo.get(addressKey(address))) || [];

  const links: Links = new Map();
  for (const { address, writes, awaits } of drafts) {
    const project = projectOf(address);
    const ancestors = [parentOf(address), address.owner];
    writes.forEach((write, index) => {
      const references = referencesIn(write.after);
      const holders = references.map((reference) => holderOf(reference, project));
      const keys = [
        ...[...ancestors, ...holders].flatMap((needed) => (needed ? addressKey(needed) : [])),
        ...references.map((reference) => referenceKey(reference, project)),
      ];
      const needs = [
        ...write.needs,
        ...keys.flatMap((key) => providers.get(key) ?? []),
        ...writes.slice(0, index).map(({ id }) => id),
      ];
      // Letting go of a step, and creating a bare owner, are done early on purpose.
      const isLast = index === writes.length - 1;
      // A part builds on the final state of its owner and of what it names, such as a template's new version.
      const named = address.owner && isLast ? holders : [];
      const shared = documentAddress(address) === address ? [] : [documentAddress(address)];
      const follows = [...(isLast ? [...awaits, ...ancestors] : shared), ...named].flatMap(idsOf);
      const others = (ids: string[]): string[] =>
        [...new Set(ids)].filter((id) => !writes.slice(index).some((own) => own.id === id));
      links.set(write, { needs: others(needs), follows: others([...write.follows, ...follows]) });
    });
  }
  return links;
}

/** The writes that lie on a circle, or between two: those left when all that can come first or last is peeled away. */
function onCircles(links: Links): Set<string> {
  const edges = [...links].flatMap(([{ id }, { needs, follows }]) =>
    [...needs, ...follows].map((earlier): [string, string] => [earlier, id]),
  );
  const blocked = afterPeeling(edges);
  return afterPeeling(edges.filter(([earlier]) => blocked.has(earlier)).map(([earlier, later]) => [later, earlier]));
}

function afterPeeling(edges: [from: string, to: string][]): Set<string> {
  const [successors, waiting] = [new Map<string, string[]>(), new Map<string, number>()];
  for (const [from, to] of edges) {
    append(successors, from, to);
    waiting.set(to, (waiting.get(to) ?? 0) + 1);
  }
  const free = [...successors.keys()].filter((id) => !waiting.has(id));
  for (const id of free) {
    for (const next of successors.get(id) ?? []) {
      const count = (waiting.get(next) ?? 0) - 1;
      if (count > 0) waiting.set(next, count);
      else if (waiting.delete(next)) free.push(next);
    }
  }
  return new Set(waiting.keys());
}

/** Additive lists are what any later run would add as well, so an interruption between the two writes loses nothing. */
function createBareFirst(draft: Draft, circular: ReadonlySet<string>): void {
  const [write] = draft.writes;
  if (write?.action !== 'create' || !circular.has(write.id)) return;
  const deferred = additiveFields(DEFINITIONS[write.address.kind].shape).map(([key]) => key);
  const later = pick(write.after, deferred);
  if (isBlank(later)) return;
  write.after = omit(write.after, deferred);
  draft.write('update', {}, later);
}
