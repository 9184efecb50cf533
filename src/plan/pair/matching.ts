import { asText } from '../../model/json.js';
import { groupBy } from '../../model/lists.js';
import { addressKey, partOf, type Resource } from '../../model/resource.js';
import type { Space } from '../../model/space.js';
import type { Renaming } from './rename.js';

/**
 * Pairs what the names alone do not: defaults and built-ins by their role and, where `followsSlug` allows,
 * renamed resources by their slug. Returns the renaming that gives the source's resources their partners' names.
 */
export function matchOtherwise(
  source: readonly Resource[],
  destination: Space,
  followsSlug: (partner: Resource) => boolean,
): Renaming | undefined {
  const sourceKeys = new Set(source.map(addressKey));
  const peersOf = ({ kind, owner }: Resource): string => addressKey({ kind, owner, name: '' });
  const unmatched = destination.resources.filter((resource) => !sourceKeys.has(addressKey(resource)));
  const byRole = groupBy(
    unmatched.filter(({ role }) => role),
    (resource) => `${peersOf(resource)}\0${resource.role}`,
  );
  const bySlug = groupBy(
    unmatched.filter(({ body }) => body.Slug),
    (resource) => `${peersOf(resource)}\0${asText(resource.body.Slug)}`,
  );

  const partners = new Map<string, string>();
  const taken = new Set<Resource>();
  const pair = (resource: Resource, partner: Resource | undefined): void => {
    if (!partner || taken.has(partner) || partners.has(addressKey(resource))) return;
    taken.add(partner);
    partners.set(addressKey(resource), partner.name);
  };
  const strangers = source.filter((resource) => !destination.get(resource));
  for (const resource of strangers) pair(resource, byRole.get(`${peersOf(resource)}\0${resource.role}`)?.[0]);
  for (const resource of strangers)
    pair(resource, bySlug.get(`${peersOf(resource)}\0${asText(resource.body.Slug)}`)?.find(followsSlug));
  if (partners.size === 0) return undefined;

  return (kind, name, project) => {
    if (kind === 'tags') return name;
    const asPart =
      project === undefined
        ? undefined
        : partners.get(addressKey(partOf({ kind: 'projects', name: project }, kind, name)));
    return asPart ?? partners.get(addressKey({ kind, name })) ?? name;
  };
}
