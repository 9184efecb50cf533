import { expect, test } from 'vitest';
import { isWrite } from '../simulator/index.js';
import { scenario } from '../support/index.js';

test('a job without id-token: write is shown the YAML to add', async () => {
  const { run } = await scenario({ auth: 'oidc' });
  const { exitCode, summary, requests } = await run({}, { oidc: undefined });
  expect(exitCode).toBe(1);
  expect(summary).toMatch(/permissions:.*id-token: write/s);
  expect(requests).toEqual([]);
});

test('a token that expires mid-run is renewed once, with a fresh ID token, and every token is masked', async () => {
  const { source, destination, servers, oidc, sync } = await scenario({ auth: 'oidc' });
  source.environments('Development', 'Test', 'Production');
  for (const name of ['Web', 'API']) source.project(name, { steps: ['Deploy'], variables: { Port: '80' } });
  destination.server.after(isWrite, () => destination.server.signIn.expireTokens());

  const first = await sync();

  expect(Object.keys(destination.view().projects).sort()).toEqual(['API', 'Web']);
  const idTokens = first.requests.filter(({ path }) => path === '/token/v1').map(({ body }) => body.subject_token);
  expect([idTokens.length, new Set(idTokens).size]).toEqual([3, 3]);
  const tokens = [
    ...oidc.issued.map(({ token }) => token),
    ...servers.flatMap(({ signIn }) => [...signIn.tokens.keys()]),
  ];
  expect([...first.masked, ...first.second.masked]).toEqual(expect.arrayContaining(tokens));
  const published = [first.printed, first.summary, JSON.stringify(first.report)].join();
  expect(tokens.filter((token) => published.includes(token))).toEqual([]);
});

test('clones from a pinned server under a sub-path to one with its own authority', async () => {
  const { source, destination, sync } = await scenario({
    source: { tls: true, subPath: '/octopus' },
    destination: { tls: true },
    auth: 'oidc',
  });
  source.project('Web', { steps: ['Deploy'] });
  const { stderr } = await sync({
    'source-tls-fingerprint': source.server.tls.fingerprint,
    'ca-certificate': destination.server.tls.cert,
  });
  expect(Object.keys(destination.view().projects)).toEqual(['Web']);
  expect(stderr).toBe('');
});
