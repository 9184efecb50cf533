import { expect, test } from 'vitest';
import { bare, serve } from '../client/small-server.js';
import { scenario, simulated } from '../support/index.js';
import { runCheck, withKey, withOidc } from './run-check.js';

test.each(['/', '/api', '/app#/Spaces-1/projects'])('signs in under a sub-path typed with %s', async (ending) => {
  const { source, oidc } = await scenario({ source: { subPath: '/octopus' }, auth: 'oidc' });
  const { exitCode, log } = await runCheck(withOidc(source, source.server.url + ending), { oidc });
  expect(exitCode, log).toBe(0);
});

test('points to the address when its sub-path is missing', async () => {
  const { source, oidc } = await scenario({ source: { subPath: '/octopus' }, auth: 'oidc' });
  const { origin } = new URL(source.server.url);
  for (const settings of [withKey(source, origin), withOidc(source, origin)]) {
    expect((await runCheck(settings, { oidc })).log).toMatch(/404.*web page.*sub-path/s);
  }
});

test('says where a server has moved to, and takes no key there', async () => {
  const space = await simulated();
  const old = await serve((response, { url }) => bare(301, { location: space.server.url + url })(response));
  const { exitCode, log } = await runCheck(withKey(space, old.url));
  expect(exitCode).toBe(1);
  expect(log).toContain(`redirected (301) to ${space.server.url}/api`);
  expect(space.server.requests).toEqual([]);
});

test('uses what OctopusDeploy/login exports, for that server alone', async () => {
  const { source, destination } = await scenario();
  const env = { OCTOPUS_URL: source.server.url, OCTOPUS_ACCESS_TOKEN: source.server.signIn.issueToken() };
  expect((await runCheck({ 'source-space': source.name }, { env })).exitCode).toBe(0);
  const both = await runCheck({ 'source-space': source.name, 'destination-url': destination.server.url }, { env });
  expect(both.log).toContain('no credential for the destination');
  expect(destination.server.requests).toEqual([]);
});

test('two spaces of one server share its limit of requests in flight', async () => {
  const { connection, source } = await scenario({ sameServer: true, source: { latencyMs: 30 } });
  expect((await runCheck({ ...connection, concurrency: 1 })).exitCode).toBe(0);
  expect(source.server.peakInFlight).toBe(1);
});
