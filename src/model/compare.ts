import { isObject, type Json, type JsonObject } from './json.js';
import { compareText } from './names.js';
import { isReference, isReferenceList, isSplicedText, referenceKey } from './reference.js';
import { isSecret, isSupplied } from './secret.js';

/** An object with fields of its own, as opposed to one that stands for a single value. */
export const isRecord = (value: unknown): value is JsonObject =>
  isObject(value) && !(isReference(value) || isSecret(value) || isReferenceList(value) || isSplicedText(value));

/** Octopus turns one way of saying "nothing" into another as it saves. */
export function isBlank(value: Json | undefined): boolean {
  if (value === undefined || value === null || value === '' || value === false) return true;
  if (Array.isArray(value)) return value.length === 0;
  return isObject(value) && !isReference(value) && Object.values(value).every(isBlank);
}

/** The identity of a name or reference within a list. */
export const elementKey = (value: Json | undefined): string =>
  isReference(value) ? referenceKey(value) : String(value);

const setKey = (values: readonly Json[]): string => [...new Set(values.map(elementKey))].sort(compareText).join('\n');

/**
 * Whether two portable values mean the same. Blanks are all equal, and lists of names or references are sets.
 * A supplied secret equals nothing, since what is stored cannot be read.
 */
export function same(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return isBlank(a) && isBlank(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    return sameInOrder(a, b) || (!a.some(isRecord) && !b.some(isRecord) && setKey(a) === setKey(b));
  }
  if (Array.isArray(a) || Array.isArray(b)) return isBlank(a) && isBlank(b);
  if (isReference(a) && isReference(b)) return referenceKey(a) === referenceKey(b);
  if (isSecret(a) && isSecret(b)) return a.$secret === b.$secret && !isSupplied(a) && !isSupplied(b);
  if (isSplicedText(a) && isSplicedText(b)) return sameInOrder(a.$text, b.$text);
  return sameFields(a, b);
}

function sameFields(a: JsonObject, b: JsonObject): boolean {
  for (const key of Object.keys(a)) if (!same(a[key], b[key])) return false;
  for (const key of Object.keys(b)) if (!Object.hasOwn(a, key) && !isBlank(b[key])) return false;
  return true;
}

const sameInOrder = (a: Json[], b: Json[]): boolean =>
  a.length === b.length && a.every((member, index) => same(member, b[index]));
