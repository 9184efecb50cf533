/**
 * The hidden first line by which a run finds the comment of an earlier one: `<!-- spacesync ROUTE INPUTS -->`.
 *
 * ROUTE stands for the source and destination. A run whose settings are broken does not know it, yet has to replace the
 * plan that no longer holds, and be replaced in turn. INPUTS, which stands for what was typed, links those runs.
 */
import { createHash } from 'node:crypto';
import { nameKey } from '../model/names.js';
import type { Connection, Folder } from '../model/settings.js';
import { type Publishing, typedValue } from './publishing.js';

const UNKNOWN = 'unknown';
const MARKER = /^<!-- spacesync (\w+) (\w+) -->/;
const PLACE_SETTINGS = ['source-url', 'source-space', 'source-path', 'destination-url', 'destination-space', 'config'];

const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

const identify = (side: Connection | Folder): string[] =>
  'path' in side ? [side.path] : [nameKey(side.url), nameKey(side.space)];

export function commentMarker(publishing: Publishing): { line: string; marks: (body: string) => boolean } {
  const { settings } = publishing;
  const route = settings ? digest([settings.source, settings.destination].map(identify)) : UNKNOWN;
  const inputs = digest(PLACE_SETTINGS.map((name) => typedValue(publishing, name)));
  return {
    line: `<!-- spacesync ${route} ${inputs} -->`,
    marks(body: string): boolean {
      const [, otherRoute, otherInputs] = MARKER.exec(body) ?? [];
      return route === UNKNOWN || otherRoute === UNKNOWN ? otherInputs === inputs : otherRoute === route;
    },
  };
}
