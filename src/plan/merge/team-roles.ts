import { scopedRoleShape } from '../../kinds/teams.js';
import { same } from '../../model/compare.js';
import { asObjects, type JsonObject } from '../../model/json.js';
import { nameIn } from '../../model/reference.js';
import type { Subject } from '../../model/result.js';
import type { Context } from '../context.js';
import type { Draft } from '../draft.js';
import { diff } from './diff.js';
import { type Fit, fit } from './fit.js';
import { announce } from './placeholders.js';
import { differs, prunes } from './surplus.js';

const about = (role: JsonObject): Partial<Subject> => ({ name: nameIn(role.UserRoleId) });

/** A team gets roles only if it has none, unless `overwrite` says otherwise. No role is ever widened. */
export function planTeamRoles(draft: Draft, context: Context): void {
  const { owner: team } = draft.address;
  if (!team) return;
  const before = asObjects(draft.existing?.body.Roles);
  const overwrites = context.rules.overwrite.has('team-roles');
  const mayAdd = overwrites || before.length === 0 || context.isUnfinished(team);

  const unclaimed = new Set(before);
  const claim = (fits: (role: JsonObject) => boolean): JsonObject | undefined => {
    const role = [...unclaimed].find(fits);
    if (role) unclaimed.delete(role);
    return role;
  };
  const refused: JsonObject[] = [];
  const unequal: Fit[] = [];
  for (const role of asObjects(draft.source.body.Roles)) {
    const fitted = fit(role, scopedRoleShape, context, undefined);
    if (fitted.refusal) {
      draft.refuse(fitted.refusal, about(role));
      refused.push(role);
    } else if (claim((candidate) => same(candidate, fitted.body))) draft.report('unchanged', about(role));
    else unequal.push(fitted);
  }

  const updates = new Map<JsonObject, JsonObject>();
  const additions: JsonObject[] = [];
  for (const fitted of unequal) {
    const role = fitted.body;
    const counterpart =
      mayAdd && !overwrites ? undefined : claim(({ UserRoleId }) => same(UserRoleId, role.UserRoleId));
    const changes = diff(counterpart ?? {}, role, scopedRoleShape);
    if (!mayAdd) {
      draft.report('skipped', { ...about(role), reason: differs('add team-roles to overwrite'), changes });
      continue;
    }
    if (counterpart) updates.set(counterpart, role);
    else additions.push(role);
    draft.report(counterpart ? 'updated' : 'created', {
      ...about(role),
      ...announce(draft, role, fitted, about(role)),
      ...(draft.existing && { changes }),
    });
  }

  const isPruned = (role: JsonObject): boolean =>
    unclaimed.has(role) &&
    !refused.some(({ UserRoleId }) => same(UserRoleId, role.UserRoleId)) &&
    prunes(
      draft,
      about(role),
      context,
      overwrites ? undefined : 'Deleting a role takes both prune and team-roles in overwrite.',
    );
  draft.result = {
    Roles: [...before.filter((role) => !isPruned(role)).map((role) => updates.get(role) ?? role), ...additions],
  };
  if (!same(before, draft.result.Roles)) draft.write('update', { Roles: before }, draft.result);
  // Each role is a write of its own, and after the first the team no longer "has none".
  if (!overwrites && (additions.length > 1 || (additions.length > 0 && before.length > 0))) draft.completes.push(team);
}
