import { X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scenario, simulated, temporaryFolder } from '../support/index.js';
import { behindTls, startProxy } from './front-ends.js';
import { runCheck, withKey, withOidc } from './run-check.js';

const WRONG = 'ab'.repeat(32);
const SUCCESS = { exitCode: 0, stderr: '' };
const plain = (fingerprint) => fingerprint.replaceAll(':', '').toLowerCase();

function saved(content) {
  const path = join(temporaryFolder(), 'authority.crt');
  writeFileSync(path, content);
  return path;
}

test('sends nothing to a server that it does not trust, and names the cures', async () => {
  const space = await simulated({ tls: true });
  expect((await runCheck(withKey(space))).log).toMatch(/not trusted: self.signed.*ca-certificate.*tls-fingerprint/);
  expect(space.server.requests).toEqual([]);
});

test.each(
  Object.entries({
    text: (pem) => pem,
    'text on one line': (pem) => pem.replaceAll('\n', ' '),
    'text with escaped line breaks': (pem) => pem.replaceAll('\n', '\\n'),
    'a UTF-16 file': (pem) => saved(Buffer.from(`\uFEFF${pem.replaceAll('\n', '\r\n')}`, 'utf16le')),
    'a DER file': (pem) => saved(new X509Certificate(pem).raw),
  }),
)('trusts an authority given as %s', async (_, give) => {
  const space = await simulated();
  const { url, authority } = await behindTls(space.server);
  expect(await runCheck({ ...withKey(space, url), 'ca-certificate': give(authority) })).toMatchObject(SUCCESS);
});

test('adds ca-certificate to what Node trusts already', async () => {
  const { connection, source, destination } = await scenario();
  const [first, second] = [await behindTls(source.server), await behindTls(destination.server, 'Other authority')];
  const settings = { ...connection, 'source-url': first.url, 'destination-url': second.url };
  const env = { NODE_EXTRA_CA_CERTS: saved(second.authority) };
  expect(await runCheck({ ...settings, 'ca-certificate': first.authority }, { env })).toMatchObject(SUCCESS);
});

test('names a ca-certificate that is missing or no certificate', async () => {
  const settings = withKey(await simulated({ tls: true }));
  expect((await runCheck({ ...settings, 'ca-certificate': 'absent.pem' })).log).toContain('cannot read "absent.pem"');
  expect((await runCheck({ ...settings, 'ca-certificate': saved('hello') })).log).toContain('is not a certificate');
});

test('a pin accepts a self-signed certificate, on later connections too', async () => {
  const space = await simulated({ tls: true });
  space.server.fail(/permissions$/, { connection: 'reset', times: 5 });
  const settings = { ...withKey(space), 'source-tls-fingerprint': space.server.tls.fingerprint };
  expect(await runCheck(settings)).toMatchObject(SUCCESS);
});

test('a mismatch shows both fingerprints and sends nothing, even to a trusted server', async () => {
  const { source, oidc } = await scenario({ source: { tls: true }, auth: 'oidc' });
  const { cert, fingerprint } = source.server.tls;
  for (const settings of [withKey(source), withOidc(source)]) {
    const { log } = await runCheck({ ...settings, 'ca-certificate': cert, 'source-tls-fingerprint': WRONG }, { oidc });
    expect(log).toMatch(new RegExp(`expected: +${WRONG}\\s+presented: +${plain(fingerprint)}`));
  }
  expect(source.server.requests).toEqual([]);
});

test('explains an https address for a server without TLS', async () => {
  const space = await simulated();
  expect((await runCheck(withKey(space, space.server.url.replace('http', 'https')))).log).toContain(
    'No TLS connection',
  );
});

test('goes through a proxy to an http server, but not to loopback', async () => {
  const { source, oidc } = await scenario({ auth: 'oidc' });
  const proxy = await startProxy(new URL(source.server.url).port);
  const options = { oidc, env: { HTTP_PROXY: proxy.url } };
  expect(await runCheck(withOidc(source, 'http://octopus.test'), options)).toMatchObject(SUCCESS);
  expect(new Set(proxy.tunnels)).toEqual(new Set(['octopus.test:80']));
  expect(source.server.requests.filter(({ headers }) => headers['proxy-authorization'])).toEqual([]);
});

test('checks authorities, names and pins through a proxy', async () => {
  const space = await simulated();
  const { port, authority, fingerprint } = await behindTls(space.server);
  const env = { HTTPS_PROXY: (await startProxy(port)).url };
  const check = (settings) => runCheck({ ...withKey(space, 'https://octopus.test'), ...settings }, { env });

  expect((await check({})).log).toContain('not trusted');
  expect((await check({ 'ca-certificate': authority, 'source-url': 'https://other.test' })).log).toContain('altnames');
  expect((await check({ 'source-tls-fingerprint': WRONG })).log).toContain(`presented: ${plain(fingerprint)}`);
  expect(space.server.requests).toEqual([]);
  expect(await check({ 'ca-certificate': authority })).toMatchObject(SUCCESS);
  expect(await check({ 'source-tls-fingerprint': fingerprint })).toMatchObject(SUCCESS);
});

test("explains a proxy's refusal without showing the password", async () => {
  const space = await simulated();
  const env = { HTTPS_PROXY: (await startProxy(new URL(space.server.url).port)).url.replace('p%40ss', 'hunter2') };
  const { log } = await runCheck(withKey(space, 'https://octopus.test'), { env });
  expect(log).toMatch(/answered 407.*user and password/);
  expect(log).not.toContain('hunter2');
});
