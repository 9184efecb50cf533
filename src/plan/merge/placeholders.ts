import type { JsonObject } from '../../model/json.js';
import type { Setback } from '../../model/plan.js';
import type { Subject } from '../../model/result.js';
import { isPlaceholder, isStoredSecret, secretsIn } from '../../model/secret.js';
import type { Rules } from '../../model/settings.js';
import type { Draft } from '../draft.js';
import type { Fit } from './fit.js';

const placeholdersIn = (body: JsonObject): string[] =>
  secretsIn(body).flatMap((secret) => (isPlaceholder(secret) ? (secret.address ?? []) : []));

/** Why a body must not replace `before`, as far as secrets go. */
export function secretRefusal(before: JsonObject, after: JsonObject, { missingSecrets }: Rules): Setback | undefined {
  const surviving = secretsIn(after).filter((secret) => secret.$secret && !isPlaceholder(secret));
  if (surviving.length < secretsIn(before).filter(isStoredSecret).length) {
    return {
      outcome: 'skipped',
      reason: 'Updating it would erase a secret that the destination stores. Change it by hand.',
    };
  }
  const addresses = placeholdersIn(after);
  if (addresses.length === 0 || missingSecrets === 'placeholder') return undefined;
  return {
    outcome: missingSecrets === 'skip' ? 'skipped' : 'errored',
    reason: `It has a secret, which Octopus does not give out, and missing-secrets is ${missingSecrets}. Supply it in secret-values as ${addresses.join(' and ')}`,
  };
}

/** Tells the user what is left to do for a body that is written. Returns what the item should remark on. */
export function announce(
  draft: Draft,
  written: JsonObject,
  fitted: Fit,
  about: Partial<Subject> = {},
): { reason?: string } {
  for (const message of new Set(fitted.followUps)) draft.followUp(message, about);
  for (const address of placeholdersIn(written)) {
    draft.followUp(
      `A secret has a placeholder. Enter the real value in Octopus, or supply it in secret-values as ${address}`,
      { ...about, address },
    );
  }
  return fitted.remarks.length > 0 ? { reason: [...new Set(fitted.remarks)].join(' ') } : {};
}
