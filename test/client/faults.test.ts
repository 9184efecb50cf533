import { once } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { bare, breakOff, clientOf, inTurn, json, page, reset, serve, stall, testHost, times } from './small-server.js';

const made = { Id: 'Projects-1' };
const env = { SPACESYNC_TIMEOUT_SECONDS: '2' };
const LOST = Object.entries({
  'a 500': json({ ErrorMessage: 'Deadlock.' }, 500),
  'a 502': page(502),
  'a 503': bare(503),
  'a 504': bare(504),
  'a web page': page(200),
  'a reset': reset,
  'half a body': breakOff,
});
const EMPTY = ['an empty body', bare(200)];

describe('after a lost answer', () => {
  test.each([...LOST, EMPTY, ['a stall', stall]])('a read is repeated: %s', async (_, fault) => {
    const server = await serve(inTurn(fault, json(made)));
    expect(await clientOf(server, { env }).get('/api/x')).toEqual(made);
  });

  test.each([...LOST, EMPTY])('a create is looked up and not repeated: %s', async (_, fault) => {
    const server = await serve(inTurn(fault, json(made)));
    const client = clientOf(server, { concurrency: 1 });
    expect(await client.send('POST', '/api/x', {}, { recover: () => client.get('/api/x') })).toEqual(made);
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET']);
  });

  test.each(LOST)('a POST that cannot be looked up fails: %s', async (_, fault) => {
    const server = await serve(inTurn(fault, json(made)));
    await expect(clientOf(server).send('POST', '/api/x', {})).rejects.toThrow('may have taken effect');
    expect(server.requests).toHaveLength(1);
  });

  test.each(LOST)('an update is repeated: %s', async (_, fault) => {
    const server = await serve(inTurn(fault, bare(200)));
    expect(await clientOf(server).send('PUT', '/api/x', made)).toEqual({});
    expect(server.requests.map(({ body }) => JSON.parse(body))).toEqual([made, made]);
  });

  test('a POST that does no harm twice is repeated, and may answer with nothing', async () => {
    const server = await serve(inTurn(reset, bare(200)));
    expect(await clientOf(server).send('POST', '/api/x', {}, { isIdempotent: true })).toEqual({});
  });

  test('a create that is not found is repeated', async () => {
    const server = await serve(inTurn(reset, json(made)));
    expect(await clientOf(server).send('POST', '/api/x', {}, { recover: async () => undefined })).toEqual(made);
  });

  test('a create that lands after the lookup is still found', async () => {
    const server = await serve(inTurn(bare(504), json({ ErrorMessage: 'The name is taken.' }, 400)));
    const recover = vi.fn().mockResolvedValueOnce(undefined).mockResolvedValue(made);
    expect(await clientOf(server).send('POST', '/api/x', {}, { recover })).toEqual(made);
  });

  test('a delete that then finds nothing has succeeded, unlike a first one', async () => {
    const client = clientOf(await serve(inTurn(reset, bare(404))));
    expect(await client.send('DELETE', '/api/x')).toEqual({});
    await expect(client.send('DELETE', '/api/x')).rejects.toMatchObject({ status: 404 });
  });
});

describe('a lasting fault', () => {
  test.each([
    [429, 10],
    [500, 3],
    [503, 7],
  ])('%i gets %i tries', async (status, tries) => {
    const server = await serve(json({ ErrorMessage: 'Busy.' }, status));
    const message = expect.stringContaining(`Busy. (Tried ${tries} times.)`);
    await expect(clientOf(server).get('/api/x')).rejects.toMatchObject({ status, message });
    expect(server.requests.filter(({ path }) => path === '/api/x')).toHaveLength(tries);
  });

  test('a refused connection is named, and tried again even for a POST', async () => {
    const server = await serve(json(made));
    await once(server.server.close(), 'close');
    await expect(clientOf(server).send('POST', '/api/x', {})).rejects.toThrow(/ECONNREFUSED.*Tried 7 times/);
  });

  test.each([
    ['a 503', bare(503)],
    ['a 429', bare(429)],
    ['a reset', reset],
  ])('of the whole server fails a long queue without sending it: %s', async (_, fault) => {
    const server = await serve(fault);
    const client = clientOf(server, { concurrency: 4 });
    const results = await Promise.allSettled(times(1000, () => client.get('/api/x')));
    expect(results.at(-1).reason.message).toContain('has stopped answering');
    expect(server.requests.length).toBeLessThan(200);
  });

  test('of one route does not give up the server', async () => {
    const server = await serve((response, { path }) => (path === '/api/bad' ? bare(503) : json(made))(response));
    const client = clientOf(server, { concurrency: 1 });
    await expect(client.get('/api/bad')).rejects.toMatchObject({ status: 503 });
    expect(await client.get('/api/good')).toEqual(made);
  });
});

describe('cancelling', () => {
  test('ends reads and waits, and sends nothing more', async () => {
    const host = testHost();
    const server = await serve(inTurn(stall, bare(503, { 'retry-after': '60' })));
    const client = clientOf(server, { host, concurrency: 2 });
    const results = Promise.allSettled([client.get('/api/a'), client.get('/api/b'), client.send('PUT', '/api/c', {})]);
    await vi.waitUntil(() => server.requests.length === 2, 30_000);
    host.cancel();
    expect((await results).map(({ reason }) => reason.message)).toEqual(Array(3).fill('The run was cancelled.'));
    expect(server.requests).toHaveLength(2);
  });

  test('lets a write in flight answer, but not for ever', async () => {
    const host = testHost();
    const held = new Map();
    const client = clientOf(await serve((response, { path }) => held.set(path, response)), { host });
    const [quick, stuck] = [client.send('POST', '/api/quick', {}), client.send('POST', '/api/stuck', {})];
    await vi.waitUntil(() => held.size === 2, 30_000);
    host.cancel();
    json(made)(held.get('/api/quick'));
    expect(await quick).toEqual(made);
    await expect(stuck).rejects.toThrow('cancelled before Octopus answered');
  });
});
