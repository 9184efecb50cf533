import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAllPages } from '../../src/octopus/paging.js';
import { clientOf, json, serve, times } from './small-server.js';

const itemsOf = (count) => times(count, (index) => ({ Id: `Items-${index}` }));
const pageOf = (items, skip, size) => ({ TotalResults: items.length, Items: items.slice(skip, skip + size) });

test('reads every item once and in order, whatever sizes the pages come in', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.nat(150), sizes, async (count, pageSizes) => {
      const items = itemsOf(count);
      let turn = 0;
      const readPage = async (skip) => pageOf(items, skip, pageSizes[turn++ % pageSizes.length]);
      expect(await readAllPages('/api/x', readPage)).toEqual(items);
    }),
    { seed: 1 },
  );
});

test('asks for big pages, and for all the remaining ones at once', async () => {
  const items = itemsOf(100);
  const held = [];
  const server = await serve((response, { query }) => {
    held.push(() => json(pageOf(items, Number(query.get('skip')), 30))(response));
    if (!query.has('skip') || held.length === 3) for (const answer of held.splice(0)) answer();
  });
  expect(await clientOf(server).list('/api/x')).toEqual(items);
  expect(server.requests.map(({ query }) => query.get('take'))).toEqual(Array(4).fill('1000'));
});

test('sends no paging parameters to a route that gives everything', async () => {
  const server = await serve(json(itemsOf(3)));
  expect(await clientOf(server).list('/api/x/all')).toEqual(itemsOf(3));
  expect(server.requests.map(({ url }) => url)).toEqual(['/api/x/all']);
});

test('misses no item when another is deleted between two pages', async () => {
  const items = itemsOf(10);
  const readPage = async (skip) => {
    if (skip > 0 && items.length === 10) items.shift();
    return pageOf(items, skip, 3);
  };
  expect(await readAllPages('/api/x', readPage)).toEqual(itemsOf(10).slice(1));
});

test('gives an error, not part of a list, when the server ignores skip', async () => {
  await expect(readAllPages('/api/x', async () => pageOf(itemsOf(9), 0, 3))).rejects.toThrow('the same 3 of 9 items');
});

test('does not take some other document for an empty list', async () => {
  const server = await serve(json({ status: 'maintenance' }));
  await expect(clientOf(server).list('/api/x')).rejects.toThrow('not the JSON that was expected');
});
