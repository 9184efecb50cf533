import { expect, test } from 'vitest';
import { isWrite, type LoggedRequest, type Simulator } from '../simulator/index.js';
import { scenario } from '../support/index.js';
import { departures, everySortOfWrite, stage, stateOf } from './stories.js';

/** The token expires just before a request, and again as soon as that request has been repeated. */
function expireAgainAndAgain(server: Simulator) {
  let refused: string | undefined;
  const expire = ({ method, path, query, body }: LoggedRequest) => {
    const key = JSON.stringify([method, path, query, body]);
    if (refused === key) refused = undefined;
    else if (!refused) {
      refused = key;
      server.signIn.expireTokens();
    }
  };
  server.before(/ \/api\/Spaces-/, expire, Number.POSITIVE_INFINITY);
}

test('tokens that expire again and again are renewed unnoticed, and none is printed', async () => {
  const undisturbed = await stage(everySortOfWrite);
  await undisturbed.run();
  const { destination, servers, run } = await stage(everySortOfWrite);
  for (const server of servers) expireAgainAndAgain(server);

  const { exitCode, printed, summary, report, masked, writes } = await run({ concurrency: 1 });

  expect(exitCode, printed).toBe(0);
  expect(departures(stateOf(undisturbed.destination), destination)).toEqual([]);
  expect(writes.filter(({ status }) => status === 401).length).toBeGreaterThan(10);
  const tokens = servers.flatMap((server) => [...server.signIn.tokens.keys()]);
  const shown = printed + summary + JSON.stringify(report);
  expect(tokens.filter((token) => shown.includes(token) || !masked.includes(token))).toEqual([]);
});

test('writes that meet an expired token together share one new token', async () => {
  const { source, destination, sync } = await scenario({ auth: 'oidc' });
  for (let number = 1; number <= 20; number++) source.projectGroup(`Group ${number}`);
  destination.server.before(isWrite, () => destination.server.signIn.expireTokens());

  const { writes } = await sync();

  expect(new Set(writes.map(({ credential }) => credential)).size).toBe(2);
  expect(writes.filter(({ applied }) => applied)).toHaveLength(20);
});

test.each([
  ['an access token that was given', 'api-key', /401|expired/],
  ['a token whose OIDC identity has been removed', 'oidc', /OIDC identity/],
] as const)('when %s expires, the run fails, says why, and reports what it did', async (_, auth, cause) => {
  const { source, destination, run } = await scenario({ auth });
  const { signIn, account } = destination.server;
  source.environments('Test', 'Production');
  destination.server.after(isWrite, () => {
    signIn.expireTokens();
    account.identities.length = 0;
  });
  const given = { 'destination-api-key': undefined, 'destination-access-token': signIn.issueToken() };

  const { exitCode, summary, report } = await run({ concurrency: 1, ...(auth === 'api-key' && given) });

  expect(exitCode).toBe(1);
  expect(summary).toMatch(cause);
  expect(destination.view().environmentOrder).toEqual(['Test']);
  expect(report.items.filter(({ outcome }) => outcome === 'created')).toMatchObject([{ name: 'Test' }]);
});
