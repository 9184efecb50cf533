import { asList, asText, type Json, type JsonObject } from '../model/json.js';
import type { Grant, Grants } from '../model/snapshot.js';
import type { Store } from './store.js';

/** Octopus's account of a user's permissions, with names in place of IDs. */
export function toGrants(permissions: ReadonlyMap<string, JsonObject[]>, store: Store): Grants {
  const namesOf = (ids: Json | undefined): string[] =>
    asList(ids).map((id) => store.addressOf(asText(id))?.name ?? asText(id));
  const toGrant = (restriction: JsonObject): Grant => {
    const projects = namesOf(restriction.RestrictedToProjectIds);
    const projectGroups = namesOf(restriction.RestrictedToProjectGroupIds);
    return {
      only: projects.length + projectGroups.length > 0 ? { projects, projectGroups } : undefined,
      restrictedByEnvironment: asList(restriction.RestrictedToEnvironmentIds).length > 0,
      restrictedByTenant: asList(restriction.RestrictedToTenantIds).length > 0,
    };
  };
  return new Map([...permissions].map(([permission, restrictions]) => [permission, restrictions.map(toGrant)]));
}
