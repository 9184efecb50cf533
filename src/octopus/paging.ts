import { asObjects, isObject, type Json, type JsonObject } from '../model/json.js';
import { OctopusError } from './errors.js';

/** The routes that end in `/all` give a bare array, and the others an envelope. */
type Page = Json[] | JsonObject;
type ReadPage = (skip: number) => Promise<Page>;

const MOST_ITEMS = 1_000_000;
const MOST_READINGS = 3;

export const isPage = (value: unknown): value is Page =>
  Array.isArray(value) || (isObject(value) && Array.isArray(value.Items));

const itemsOf = (page: Page): JsonObject[] => asObjects(Array.isArray(page) ? page : page.Items);
const totalOf = (page: Page): number => (Array.isArray(page) ? 0 : Number(page.TotalResults) || 0);

/** Every item of a list. The first page shows the server's page size, and the rest are then read side by side. */
export async function readAllPages(path: string, readPage: ReadPage): Promise<JsonObject[]> {
  for (let reading = 1; ; reading++) {
    const first = await readPage(0);
    const [size, total] = [itemsOf(first).length, totalOf(first)];
    if (size === 0 || size >= total) return itemsOf(first);
    if (total > MOST_ITEMS) throw new OctopusError(`GET ${path} lists ${total} items; the limit is ${MOST_ITEMS}.`);

    const starts = Array.from({ length: Math.ceil(total / size) - 1 }, (_, index) => (index + 1) * size);
    const rest = (await Promise.all(starts.map((start) => readRange(readPage, start, start + size)))).flat();
    // A change during the reading shifts items from page to page, and one may have slipped between two.
    if (reading < MOST_READINGS && rest.some((page) => totalOf(page) !== total)) continue;

    const items = withoutRepeats([first, ...rest].flatMap(itemsOf));
    if (items.length > size || rest.every((page) => itemsOf(page).length === 0)) return items;
    throw new OctopusError(
      `GET ${path} gives the same ${size} of ${total} items for every page. Check that no proxy drops or ignores the query.`,
    );
  }
}

/** One request, unless the server sends a shorter page than it did at first. */
async function readRange(readPage: ReadPage, start: number, end: number): Promise<Page[]> {
  const page = await readPage(start);
  const next = start + itemsOf(page).length;
  const isDone = next === start || next >= Math.min(end, totalOf(page));
  return isDone ? [page] : [page, ...(await readRange(readPage, next, end))];
}

function withoutRepeats(items: JsonObject[]): JsonObject[] {
  return [...new Map(items.map((item) => [item.Id ?? item, item])).values()];
}
