import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { UserError } from '../../src/model/errors.js';
import { bare, breakOff, clientOf, inTurn, json, page, reset, serve, testHost } from './small-server.js';

const content = randomBytes(300_000);
const file = (response) => response.writeHead(200, { 'content-type': 'application/zip' }).end(content);
const zip = (open, size = undefined) => ({ name: 'Web.1.0.zip', contentType: 'application/zip', size, open });

async function fileIn({ body, headers }) {
  const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
  const part = form.get('file');
  return { name: part.name, isWhole: content.equals(Buffer.from(await part.arrayBuffer())) };
}

test.each([
  ['nothing goes wrong', [file], [json({})]],
  ['the download breaks off', [breakOff, file], [json({})]],
  ['the download is a web page, then empty', [page(200), bare(200, { 'content-length': 0 }), file], [json({})]],
  ['the upload is throttled, then reset', [file], [bare(429), reset, json({})]],
])('passes a package through one slot, whole, when %s', async (_, downloads, uploads) => {
  const [download, upload] = [inTurn(...downloads), inTurn(...uploads)];
  const server = await serve((response, { method }) => (method === 'GET' ? download : upload)(response));
  const client = clientOf(server, { concurrency: 1 });
  await client.upload(
    '/api/raw',
    zip(() => client.stream('/api/package'), content.length),
  );
  const received = await Promise.all(server.requests.filter(({ method }) => method === 'POST').map(fileIn));
  expect(received).toEqual(uploads.map(() => ({ name: 'Web.1.0.zip', isWhole: true })));
});

test('leaves an upload unfinished when its content turns out to be wrong', async () => {
  const server = await serve(json({}));
  const wrong = new UserError('The checksum differs.');
  const open = vi.fn(async function* () {
    yield content;
    throw wrong;
  });
  await expect(clientOf(server).upload('/api/raw', zip(open))).rejects.toBe(wrong);
  expect(open).toHaveBeenCalledOnce();
  expect(server.requests).toEqual([]);
});

test('closes the source of an upload that is never sent', async () => {
  const host = testHost();
  const closed = vi.fn();
  async function* open() {
    try {
      host.cancel();
      yield content;
    } finally {
      closed();
    }
  }
  await expect(clientOf(await serve(json({})), { host }).upload('/api/raw', zip(open))).rejects.toThrow('cancelled');
  await vi.waitFor(() => expect(closed).toHaveBeenCalled());
});

test('keeps quotes and line breaks in a file name out of the form', async () => {
  const server = await serve(bare(200));
  async function* open() {
    yield content;
  }
  expect(await clientOf(server).upload('/api/logo', { ...zip(open), name: 'a"\r\nb.png' })).toEqual({});
  expect(String(server.requests[0].body)).toContain('filename="a%22%0D%0Ab.png"');
});

test('follows a download to a file store without the credential', async () => {
  const store = await serve(file);
  const client = clientOf(await serve(bare(302, { location: `${store.url}/blob?signature=1` })));
  expect((await buffer(await client.stream('/api/package'))).equals(content)).toBe(true);
  expect((await client.bytes('/api/logo')).contentType).toBe('application/zip');
  expect(store.requests.map(({ url }) => url)).toEqual(['/blob?signature=1', '/blob?signature=1']);
  expect(JSON.stringify(store.requests)).not.toContain('API-KEY');
});

test('unzips a download that a proxy zipped unasked', async () => {
  const server = await serve((response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(content)),
  );
  expect((await buffer(await clientOf(server).stream('/api/package'))).equals(content)).toBe(true);
});
