import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bare, clientOf, inTurn, json, page, serve, times } from './small-server.js';

test('keeps the sub-path, encodes the query and names itself', async () => {
  const server = await serve(json({ Id: 'a' }));
  const client = clientOf({ url: `${server.url}/octopus` });
  expect(await client.get('/api/x', { ids: 'a,b', name: 'R&D #1+', none: undefined })).toEqual({ Id: 'a' });
  expect(server.requests[0].url).toBe('/octopus/api/x?ids=a,b&name=R%26D%20%231%2B');
  expect(server.requests[0].headers).toMatchObject({ 'user-agent': 'spacesync', 'accept-encoding': 'gzip' });
});

test('reads gzip and a byte-order mark', async () => {
  const body = gzipSync('\uFEFF{"Name":"Größe"}');
  const server = await serve((response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(body));
  expect(await clientOf(server).get('/api/x')).toEqual({ Name: 'Größe' });
});

test('fills its slots, never more, and keeps its connections', async () => {
  const held = [];
  let connections = 0;
  let most = 0;
  const server = await serve((response) => {
    most = Math.max(most, held.push(response));
    if (held.length === 4) setTimeout(() => held.splice(0).forEach(json({})), 5);
  });
  server.server.on('connection', () => connections++);
  const client = clientOf(server, { concurrency: 4 });
  await Promise.all(times(80, () => client.get('/api/x')));
  expect(most).toBe(4);
  expect(connections).toBeLessThanOrEqual(8);
});

test.each([
  [
    json({ ErrorMessage: 'Not saved.', Errors: ['No name.', 'No slug.'] }, 400),
    '400 Bad Request: Not saved. No name. No slug.',
  ],
  [json({ ErrorMessage: 'Denied.', HelpText: 'Needs FeedView.' }, 403), '403 Forbidden: Denied. Needs FeedView.'],
  [page(404), '404 Not Found: The answer is a web page titled "Back soon", not one from the Octopus API.'],
  [(response) => response.writeHead(414).end('Too long'), '414 URI Too Long: Too long'],
  [bare(405), '405 Method Not Allowed.'],
])("a refusal is not repeated, and gives the server's words without the query: %#", async (answer, text) => {
  const server = await serve(answer);
  await expect(clientOf(server).get('/api/x', { password: 'hunter2' })).rejects.toMatchObject({
    message: `GET /api/x failed with ${text}`,
    status: Number.parseInt(text, 10),
  });
  expect(server.requests).toHaveLength(1);
});

test('refuses a reply that is too large, declared or once unzipped', async () => {
  const zipped = Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(1024 * 1024))));
  const server = await serve(
    inTurn(
      (response) => response.writeHead(200, { 'content-length': 2 ** 30 }).write('['),
      (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(zipped),
    ),
  );
  const client = clientOf(server);
  await expect(client.get('/api/x')).rejects.toThrow('limit of 256 MiB');
  await expect(client.get('/api/x')).rejects.toThrow('limit of 256 MiB');
  expect(server.requests).toHaveLength(2);
});

test('follows a redirect within the server, for a write only if it keeps the body', async () => {
  const server = await serve((response, { path }) =>
    (path === '/api/new' ? json({ Id: 'a' }) : bare(Number(path.slice(-3)), { location: '/api/new' }))(response),
  );
  const client = clientOf(server);
  expect(await client.get('/api/302')).toEqual({ Id: 'a' });
  await client.send('POST', '/api/307', { Name: 'A' });
  expect(String(server.requests.at(-1).body)).toBe('{"Name":"A"}');
  await expect(client.send('POST', '/api/302', {})).rejects.toThrow('would lose its content');
});

test('explains a redirect to another server, and sends it nothing', async () => {
  const elsewhere = await serve(json({}));
  const server = await serve(bare(307, { location: `${elsewhere.url}/login?ticket=hunter2` }));
  await expect(clientOf(server).get('/api/x')).rejects.toThrow(`redirected (307) to ${elsewhere.url}/login. Cred`);
  expect(elsewhere.requests).toEqual([]);
});

test('takes another sub-path of the same host for another server', async () => {
  const server = await serve(bare(302, { location: '/octopus-test/api/x' }));
  await expect(clientOf({ url: `${server.url}/octopus` }).get('/api/x')).rejects.toThrow('was not followed');
  expect(server.requests).toHaveLength(1);
});

test('ends a loop of redirects', async () => {
  const server = await serve(bare(302, { location: '/api/x' }));
  await expect(clientOf(server).get('/api/x')).rejects.toThrow('again and again');
});

test.each(['soon', '0', '-1', '1e99'])('names a timeout of %s as the fault', (value) => {
  expect(() => clientOf({ url: '' }, { env: { SPACESYNC_TIMEOUT_SECONDS: value } })).toThrow(
    `SPACESYNC_TIMEOUT_SECONDS is "${value}"`,
  );
});
