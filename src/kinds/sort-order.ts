import type { JsonObject } from '../model/json.js';

export const sortOrderOf = (document: JsonObject): number => Number(document.SortOrder ?? 0);

export const inSortOrder = (documents: readonly JsonObject[]): JsonObject[] =>
  documents.toSorted((a, b) => sortOrderOf(a) - sortOrderOf(b));
