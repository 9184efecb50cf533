import type { Subject } from '../../model/result.js';
import type { Context } from '../context.js';
import type { Draft } from '../draft.js';

/**
 * Decides about something that only the destination has, and reports it. Only a mirror takes notice of such things.
 * Returns whether it is to be deleted.
 */
export function prunes(draft: Draft, about: Partial<Subject>, { rules }: Context, whyKept?: string): boolean {
  if (rules.mode !== 'mirror-space') return false;
  const reason = whyKept ?? (rules.prune ? undefined : 'Set prune to true to delete it.');
  if (reason) draft.report('skipped', { ...about, reason: `Only the destination has it. ${reason}` });
  else draft.report('deleted', about);
  return !reason;
}

export const differs = (setting: string): string =>
  `It differs from the source, and what exists is left alone. To update it, ${setting}.`;
