import { createHash } from 'node:crypto';
import { Agent, request } from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type SpaceBuilder, simulated } from '../../support/index.js';
import { type Doc, GITHUB_ISSUER, isWrite, signIdToken, startIdTokenEndpoint } from '../index.js';

function send(
  { server }: SpaceBuilder,
  route: string,
  body?: unknown,
  headers: Doc = { 'x-octopus-apikey': server.account.apiKey },
) {
  const [method, path] = route.split(' ');
  const json = body && !(body instanceof FormData);
  return fetch(server.url + path, {
    method,
    headers: { ...headers, ...(json && { 'content-type': 'application/json' }) },
    body: json ? JSON.stringify(body) : (body as FormData),
  });
}

const read = async (space: SpaceBuilder, path: string): Promise<Doc> => (await send(space, `GET ${path}`)).json();

describe('routes', () => {
  test('a list comes in pages of the real size, or of the size that the server caps it at', async () => {
    const space = await simulated();
    space.environments(...Array.from({ length: 12 }, (_, at) => `Environment ${at}`));
    const first = await read(space, '/api/Spaces-1/environments');
    expect([first.Items.length, first.TotalResults]).toEqual([10, 12]);
    const last = await read(space, first.Links['Page.Next']);
    expect([last.Items.length, last.Links['Page.Next']]).toEqual([2, undefined]);
    space.server.options.maxTake = 5;
    expect((await read(space, '/API/spaces-1/Environments?take=100')).Items).toHaveLength(5);
  });

  test('a list of processes holds snapshots, unless it names IDs and the server heeds them', async () => {
    const space = await simulated();
    space.project('Web', { runbooks: { Restart: { steps: ['Stop'] } } });
    const count = async (query: string) => (await read(space, `/api/Spaces-1/runbookProcesses${query}`)).TotalResults;
    expect([await count(''), await count('?ids=RunbookProcess-Runbooks-1')]).toEqual([2, 1]);
    space.server.options.runbookProcessesIgnoreIds = true;
    expect(await count('?ids=RunbookProcess-Runbooks-1')).toBe(2);
  });

  test.each([
    [404, 'GET /api/Spaces-1/projecttriggers/all'],
    [404, 'GET /api/Spaces-2/projects'],
    [405, 'POST /api/Spaces-1/variables/all'],
    [415, 'POST /api/Spaces-1/environments'],
    [414, `GET /api/Spaces-1/variables/all?ids=${'x'.repeat(3000)}`],
  ])('a wrong request gets %i', async (status, route) => {
    expect((await send(await simulated(), route)).status).toBe(status);
  });

  test('under a sub-path, links hold it and other paths get an HTML page', async () => {
    const space = await simulated({ subPath: '/octopus' });
    expect((await read(space, '/api/Spaces-1/feeds/all'))[0].Links.Self).toBe(
      '/octopus/api/Spaces-1/feeds/feeds-builtin',
    );
    const outside = await fetch(new URL('/api', space.server.url));
    expect([outside.status, outside.headers.get('content-type')]).toEqual([404, 'text/html']);
  });

  test('it serves TLS, and compresses large answers', async () => {
    const { server } = await simulated({ tls: true });
    const dispatcher = new Agent({ connect: { ca: server.tls.cert } });
    onTestFinished(() => dispatcher.destroy());
    const headers = { 'x-octopus-apikey': server.account.apiKey, 'accept-encoding': 'gzip' };
    const answer = await request(`${server.url}/api/Spaces-1/teams/all`, { dispatcher, headers });
    await answer.body.dump();
    expect(answer.headers['content-encoding']).toBe('gzip');
  });

  test('a large package is served, and hashed on upload without being kept', async () => {
    const space = await simulated();
    const { Links, Hash } = space.package('Large', '1.0.0', { content: 9_000_000 });
    const bytes = Buffer.from(await (await send(space, `GET ${Links.Raw}`)).arrayBuffer());
    expect(createHash('sha1').update(bytes).digest('hex')).toBe(Hash);
    const form = new FormData();
    form.set('file', new Blob([bytes]), 'Copy.Of.2.0.0-rc.1.tar.gz');
    const stored: Doc = await (await send(space, 'POST /api/Spaces-1/packages/raw', form)).json();
    expect(stored).toMatchObject({ Hash, PackageId: 'Copy.Of', Version: '2.0.0-rc.1', FileExtension: '.tar.gz' });
    expect(space.space.files.get(stored.Id).data).toBeUndefined();
  });
});

describe('faults', () => {
  const create = (space: SpaceBuilder) => send(space, 'POST /api/Spaces-1/environments', { Name: 'Test' });

  test('a fault hits the request at its position, and the log shows it', async () => {
    const space = await simulated();
    space.server.fail(2, { status: 429, retryAfter: 3 });
    await read(space, '/api');
    expect((await create(space)).headers.get('retry-after')).toBe('3');
    await create(space);
    expect(space.server.writes).toMatchObject([
      { status: 429, applied: false, body: { Name: 'Test' }, credential: space.server.account.apiKey },
      { status: 201, applied: true },
    ]);
  });

  test.each([
    ['reset', false],
    ['reset', true],
    ['truncate', true],
  ] as const)('a %s loses the answer; the write took effect: %s', async (connection, after) => {
    const space = await simulated();
    space.server.fail(isWrite, { connection, after });
    await expect(create(space).then((answer) => answer.json())).rejects.toThrow();
    expect('Test' in space.view().environments).toBe(after);
  });

  test('a callback can get in before a write', async () => {
    const space = await simulated();
    space.server.before(/^POST .*environments$/, () => space.environment('Test'));
    expect(await (await create(space)).json()).toMatchObject({ Errors: [expect.stringContaining('already in use')] });
  });

  test('an empty bucket gives 429, and every answer says how full it is', async () => {
    const space = await simulated({ rateLimit: { burst: 2, perMinute: 1 } });
    const answers = [];
    for (let sent = 0; sent < 3; sent++) answers.push(await send(space, 'GET /api/users/me'));
    expect(answers.map(({ status, headers }) => `${status} ${headers.get('octopus-ratelimit').split(';')[0]}`)).toEqual(
      ['200 r=1', '200 r=0', '429 r=0'],
    );
  });
});

describe('sign-in by OIDC', () => {
  async function trusting() {
    const space = await simulated();
    const audience = space.server.account.serviceAccountId;
    space.server.account.identities.push({ issuer: GITHUB_ISSUER, subject: 'repo:example/*' });
    const exchange = async (token: string): Promise<Doc> => {
      const { token_endpoint } = await read(space, '/.well-known/openid-configuration');
      const body = {
        grant_type: 'urn:ietf:params:oauth:grant-type:token-exchange',
        subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
        subject_token: token,
        audience,
      };
      return (await send(space, `POST ${new URL(token_endpoint).pathname}`, body, {})).json();
    };
    return { space, exchange, claims: { iss: GITHUB_ISSUER, sub: 'repo:example/shop:pull_request', aud: audience } };
  }

  test("GitHub's token buys an access token, which works until it expires", async () => {
    const { space, exchange, claims } = await trusting();
    const { env, close } = await startIdTokenEndpoint();
    onTestFinished(close);
    const headers = { authorization: `Bearer ${env.ACTIONS_ID_TOKEN_REQUEST_TOKEN}` };
    const { value }: Doc = await (
      await fetch(`${env.ACTIONS_ID_TOKEN_REQUEST_URL}&audience=${claims.aud}`, { headers })
    ).json();
    const bearer = { authorization: `Bearer ${(await exchange(value)).access_token}` };
    expect((await send(space, 'GET /api/users/me', undefined, bearer)).status).toBe(200);
    space.server.signIn.expireTokens();
    expect((await send(space, 'GET /api/users/me', undefined, bearer)).status).toBe(401);
  });

  test.each([{ sub: 'repo:other/shop' }, { iss: 'https://other.example.com' }, { aud: 'other' }, { exp: 1 }])(
    'a token with %j is refused',
    async (change) => {
      const { exchange, claims } = await trusting();
      expect(await exchange(signIdToken({ ...claims, ...change }))).toHaveProperty('error_description');
    },
  );

  test("a token with another token's signature is refused", async () => {
    const { exchange, claims } = await trusting();
    const [header, payload] = signIdToken(claims).split('.');
    const answer = await exchange([header, payload, signIdToken(claims).split('.')[2]].join('.'));
    expect(answer.error_description).toContain('not validly signed');
  });
});
