/** A JSON document as Octopus sends it. The simulator takes whatever shape a client gives it. */
export type Doc = ReturnType<typeof JSON.parse>;

/** Names match ignoring case (OctopusDeploy/Issues#4459 for steps; unverified for the rest) and outer spaces. */
export const fold = (name: string) => name.trim().toLowerCase();

export const isExpression = (value: string) => value.includes('#{');

/** The values at a dotted path, with every list on the way flattened and blanks left out. */
export function valuesAt(doc: Doc, path: string): Doc[] {
  return path
    .split('.')
    .reduce((found, key) => found.flatMap((value) => value?.[key] ?? []), [doc])
    .filter((value) => value !== '' && value !== null);
}

/** Fills in what a client left out or sent as null, at any depth. A frozen default is taken or left whole. */
export function withDefaults(doc: Doc, defaults: Doc): Doc {
  const filled = { ...doc };
  for (const [key, fallback] of Object.entries(defaults)) {
    const nested = fallback?.constructor === Object && !Object.isFrozen(fallback);
    filled[key] = nested ? withDefaults(filled[key], fallback) : (filled[key] ?? fallback);
  }
  return filled;
}

export const pick = (doc: Doc, keys: string[]): Doc => Object.fromEntries(keys.map((key) => [key, doc[key]]));

export const omit = (doc: Doc, keys: string[]): Doc =>
  Object.fromEntries(Object.entries(doc).filter(([key]) => !keys.includes(key)));

export function firstDuplicate<T>(values: T[]): T | undefined {
  const seen = new Set<T>();
  return values.find((value) => seen.size === seen.add(value).size);
}
