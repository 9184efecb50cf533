import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bare, inTurn, json, serve } from '../client/small-server.js';
import { signIdToken } from '../simulator/index.js';
import { scenario, simulated, temporaryFolder } from '../support/index.js';
import { runCheck, withOidc } from './run-check.js';

const GITLAB = { issuer: 'https://gitlab.example.com', subject: 'project_path:example/shop' };

async function trustingGitLab(options = {}) {
  const space = await simulated(options);
  const { server } = space;
  server.account.identities.push(GITLAB);
  const idToken = (claims = {}) =>
    signIdToken({ iss: GITLAB.issuer, sub: GITLAB.subject, aud: server.account.serviceAccountId, ...claims });
  return { space, server, idToken, env: { SPACESYNC_ID_TOKEN: idToken() } };
}

const exchanges = (server) => server.requests.filter(({ path }) => path === '/token/v1');

test('signs in to each server as its own account, with a custom audience where one is given', async () => {
  const { connection, oidc, source, destination } = await scenario({ auth: 'oidc' });
  destination.server.account.identities[0].audience = 'api://standby&co';
  const { exitCode, log } = await runCheck({ ...connection, 'destination-audience': 'api://standby&co' }, { oidc });
  expect(exitCode, log).toBe(0);
  expect(new Set(oidc.issued.map(({ audience }) => audience))).toEqual(
    new Set([source.server.account.serviceAccountId, 'api://standby&co']),
  );
  for (const { server } of [source, destination]) {
    const presented = new Set(server.requests.flatMap(({ credential }) => credential ?? []));
    expect([...presented]).toEqual([...server.signIn.tokens.keys()]);
  }
});

test.each(['2026.1.9674', '2023.4.100'])(
  'a refusal by %s shows what to trust and where, never the token',
  async (version) => {
    const { space, server, idToken } = await trustingGitLab({ version });
    const token = idToken({ sub: 'repo:example@1/shop@2:pull_request' });
    const { exitCode, log } = await runCheck(withOidc(space), { env: { SPACESYNC_ID_TOKEN: token } });
    expect(exitCode).toBe(1);
    expect(log).toContain('Could not find a matching OIDC identity');
    expect(log).toContain(`issuer:   ${GITLAB.issuer}`);
    expect(log).toContain('subject:  repo:example@1/shop@2:pull_request');
    expect(log).toContain(`audience: ${server.account.serviceAccountId}`);
    expect(log).toContain('Configuration > Users');
    expect(log).not.toContain(token);
    expect(exchanges(server)).toHaveLength(1);
  },
);

test('names what is wrong with a missing or unusable ID token', async () => {
  const { space, idToken } = await trustingGitLab();
  const problem = async (env, settings = {}) => (await runCheck({ ...withOidc(space), ...settings }, { env })).log;
  expect(await problem({})).toContain('set id-token-file or SPACESYNC_ID_TOKEN');
  expect(await problem({ SPACESYNC_ID_TOKEN: idToken({ exp: 1 }) })).toContain('Supply a fresh one');
  expect(await problem({ SPACESYNC_ID_TOKEN: '$OCTOPUS_TOKEN' })).toContain('not a JWT');
  expect(await problem({}, { 'id-token-file': 'absent.jwt' })).toContain('cannot read "absent.jwt"');
  expect(await problem({}, { 'id-token-file': idToken() })).toMatch(/^(?!.*eyJ).*holds a token, not a path/s);
});

test('reads id-token-file again for each exchange, however it was saved', async () => {
  const { space, server, idToken, env } = await trustingGitLab();
  const file = join(temporaryFolder(), 'token');
  const tokens = [idToken(), idToken()];
  writeFileSync(file, `${tokens[0]}\n`);
  server.before(/permissions$/, () => {
    writeFileSync(file, `\uFEFF${tokens[1]}\r\n`, 'utf16le');
    server.signIn.expireTokens();
  });
  expect((await runCheck({ ...withOidc(space), 'id-token-file': file }, { env })).exitCode).toBe(0);
  expect(exchanges(server).map(({ body }) => body.subject_token)).toEqual(tokens);
});

test("gets through faults in GitHub's endpoint, discovery and the exchange", async () => {
  const { space, server, idToken } = await trustingGitLab();
  const github = await serve(inTurn(bare(503), json({ value: idToken() })));
  server.fail(/openid-configuration/, { status: 502, body: 'html' });
  server.fail(/token/, { connection: 'reset', after: true });
  server.fail(/token/, { status: 429 });
  const env = { ACTIONS_ID_TOKEN_REQUEST_URL: github.url, ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'request-token' };
  expect(await runCheck(withOidc(space), { env })).toMatchObject({ exitCode: 0, stderr: '' });
});

test.each([
  ['', '/token/v1'],
  ['/octopus', '/octopus/token/v1'],
  ['/octopus', '/token/v1'],
])('a server at "%s" that announces %s on another origin gets the ID token itself', async (subPath, announced) => {
  const { space, server, env } = await trustingGitLab({ subPath });
  const elsewhere = await serve(json({}));
  server.fail(/openid-configuration/, { status: 200, body: { token_endpoint: elsewhere.url + announced } });
  expect((await runCheck(withOidc(space), { env })).exitCode).toBe(0);
  expect(elsewhere.requests).toEqual([]);
});

test('the ID token does not follow a redirect to another server', async () => {
  const { space, server, env } = await trustingGitLab();
  const elsewhere = await serve(json({}));
  server.fail(/token/, { status: 307, headers: { location: `${elsewhere.url}/token/v1` } });
  expect((await runCheck(withOidc(space), { env })).log).toContain(`redirected (307) to ${elsewhere.url}/token/v1`);
  expect(elsewhere.requests).toEqual([]);
});
