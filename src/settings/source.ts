import type * as z from 'zod';
import { didYouMean, nameKey } from '../model/names.js';
import { quote } from './scalars.js';
import { SETTING_NAMES, settingsSchema, type Values } from './schema.js';
import type { Path, Tree } from './yaml.js';

/** One place that settings come from: the inputs or flags, the config file, or the environment. */
export interface Source {
  /** Settings as typed, blank ones included. */
  entries: [name: string, value: Tree][];
  /** Opens a message about the value at `path` with where that stands. */
  place(path: Path): string;
}

export const isBlank = (value: Tree): boolean => typeof value === 'string' && value.trim() === '';

/** Reports every problem of the source, so that one round of edits can cure them all. */
export function checkSource({ entries, place }: Source): { values: Values; problems: string[] } {
  const unknown = entries.map(([key]) => key).filter((key) => !SETTING_NAMES.some((name) => name === nameKey(key)));
  const given = entries.filter(([, value]) => !isBlank(value)).map(([key, value]) => [nameKey(key), value]);
  const { data = {}, error } = settingsSchema.safeParse(Object.fromEntries(given));
  const problems = [
    ...unknown.map(
      (key) => `${place([key])}${quote(key)} is not a setting.${didYouMean(key.slice(0, 200), SETTING_NAMES)}`,
    ),
    ...(error?.issues ?? []).map((issue) => `${place(pathOf(issue))}${subjectOf(issue.path)}: ${issue.message}`),
  ];
  return { values: data, problems };
}

/** A problem with a key is reported on its map; `params.key` leads to the key's own line. */
const pathOf = (issue: z.core.$ZodIssue): Path =>
  issue.code === 'custom' && issue.params ? [...issue.path, issue.params.key] : issue.path;

function subjectOf(path: Path): string {
  // In a flow map, a pasted secret that holds a comma turns into a key. An address has a slash.
  const isShown = (step: PropertyKey, index: number): boolean =>
    typeof step === 'string' && (path[0] !== 'secret-values' || index === 0 || /^[a-z-]+\//i.test(step));
  return path.filter(isShown).join(' > ');
}
