import { asText } from '../model/json.js';
import { holderOf, referencesIn } from '../model/reference.js';
import type { Address, Resource } from '../model/resource.js';
import type { Rules } from '../model/settings.js';
import type { Wanted } from '../model/snapshot.js';
import { pair, type Sides } from './pair/pairing.js';
import type { Filters } from './select/filters.js';

const want = ({ kind, name, body }: Resource, filters: Filters, { mode }: Rules): Wanted => ({
  kind,
  name,
  withLogo: mode !== 'sync-projects' && !filters.excludesAll('logos'),
  version: kind === 'packages' ? asText(body.Version) : undefined,
  isCommunity: body.IsCommunity === true,
});

export const wantedFromSource = (sources: readonly Resource[], filters: Filters, rules: Rules): Wanted[] =>
  sources.map((resource) => ({ ...want(resource, filters, rules), name: resource.sourceName ?? resource.name }));

/** Whose parts each side has to read. Reading them may show more, so callers ask again until nothing is new. */
export function wantedOwners(sides: Sides, rules: Rules): { source: Wanted[]; destination: Wanted[] } {
  const { sources, selected, destination, filters } = pair(sides, rules);
  const owners = selected.resources.filter(({ owner }) => !owner);
  // A project's new placeholder must not hide a secret in one of its sets.
  const includedSets = selected
    .ofKind('projects')
    .flatMap((project) =>
      referencesIn([project, destination.get(project)].map((side) => side?.body.IncludedLibraryVariableSetIds ?? null)),
    )
    .flatMap((reference) => (reference.$ref === 'variable-sets' ? (holderOf(reference) ?? []) : []));
  // Nothing may be deleted that something still uses, and anything might.
  const users: Address[] = rules.prune
    ? destination.resources.filter(({ owner, kind }) => !owner && kind !== 'packages')
    : [];
  return {
    source: wantedFromSource(sources, filters, rules),
    destination: [
      ...owners.map((owner) => want(owner, filters, rules)),
      ...[...includedSets, ...users].map(({ kind, name }) => ({ kind, name, withLogo: false })),
    ],
  };
}
