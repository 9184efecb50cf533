import type { Doc } from './document.js';

/** A stored secret. No read returns it (OctopusClients), because it cannot be turned into JSON. */
export class Secret {
  constructor(readonly text: string) {}

  toJSON(): unknown {
    return { HasValue: true, NewValue: null, Hint: null };
  }
}

/** A sensitive variable reads as `Value: null`, whether or not anything is stored (recorded from 2018.11). */
export class VariableSecret extends Secret {
  override toJSON() {
    return null;
  }
}

export const NO_SECRET = Object.freeze({ HasValue: false, NewValue: null, Hint: null });

/**
 * Applies a sent SensitiveValue to the stored one (OctopusClients): `NewValue` sets, `HasValue: true` keeps and
 * `HasValue: false` clears. Keeping nothing yields nothing. Any other value replaces the secret.
 */
export function settleSecret(sent: Doc, stored: unknown): Doc {
  if (!isSensitiveValue(sent)) return sent;
  if (typeof sent.NewValue === 'string') return new Secret(sent.NewValue);
  return sent.HasValue && stored instanceof Secret ? stored : NO_SECRET;
}

/**
 * Settles every secret in a sent document. A list entry (action, template, parameter) finds its stored secrets
 * by its `Id` alone, so a new `Id` loses them. That is unverified, and the harsher reading.
 */
export function settleSecrets(sent: Doc, stored: Doc): Doc {
  const entries = new Map<string, Doc>();
  indexEntries(stored, entries);
  const settle = (value: Doc, before: Doc): Doc => {
    if (Array.isArray(value)) return value.map((entry) => settle(entry, entries.get(entry?.Id)));
    if (value?.constructor !== Object || isSensitiveValue(value)) return settleSecret(value, before);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, settle(inner, before?.[key])]));
  };
  return settle(sent, stored);
}

const isSensitiveValue = (value: Doc) => value?.constructor === Object && ('HasValue' in value || 'NewValue' in value);

function indexEntries(value: Doc, entries: Map<string, Doc>) {
  if (typeof value !== 'object' || value === null) return;
  if (value.Id) entries.set(value.Id, value);
  for (const inner of Object.values(value)) indexEntries(inner, entries);
}
