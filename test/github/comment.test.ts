import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { times } from '../report/samples.js';
import { scenario, temporaryFolder } from '../support/index.js';
import { startGitHub, TOKEN } from './github-api.js';

const PERSON = { login: 'octocat', type: 'User' };

async function pullRequest(event: object = { pull_request: { number: 7 } }) {
  const [world, github] = await Promise.all([scenario(), startGitHub()]);
  world.source.environments('Test');
  const env = {
    GITHUB_API_URL: github.url,
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_RUN_ID: '42',
    GITHUB_EVENT_PATH: join(temporaryFolder(), 'event.json'),
  };
  writeFileSync(env.GITHUB_EVENT_PATH, JSON.stringify(event));
  const plan = (inputs = {}, options = {}) =>
    world.run({ 'dry-run': true, 'comment-on-pr': true, 'github-token': TOKEN, ...inputs }, { env, ...options });
  return { ...world, github, plan };
}

it('posts the plan once and then updates it in place, however many comments came before', async () => {
  const { github, plan, source } = await pullRequest();
  times(250, (i) => github.add(`Remark ${i}`, PERSON));

  const { summary, printed } = await plan();
  expect(github.comments[250].body).toContain(summary);
  expect(github.comments[250].body).toContain('https://github.com/acme/shop/actions/runs/42');
  expect(printed).not.toContain(TOKEN);

  source.environments('Staging');
  await plan({ mode: 'mirror-space' });
  expect(github.comments).toHaveLength(251);
  expect(github.comments[250].body).toContain('Staging');
});

it('keeps a comment for each source and destination', async () => {
  const { github, plan } = await pullRequest();
  for (const space of [undefined, 'Elsewhere', undefined, 'ELSEWHERE']) {
    await plan(space ? { 'destination-space': space } : {});
  }
  expect(github.comments).toHaveLength(2);
});

it('replaces the plan when the settings break, and the error when they are mended', async () => {
  const { github, plan } = await pullRequest();
  await plan();
  await plan({ overwrite: 'stepz' });
  expect(github.comments.map(({ body }) => body)).toEqual([expect.stringContaining('stepz')]);
  await plan();
  expect(github.comments.map(({ body }) => body)).toEqual([expect.stringContaining('would be made')]);
});

it("leaves a person's copy of the comment alone, unless the token is that person's", async () => {
  const { github, plan, source } = await pullRequest();
  await plan();
  const copy = github.add(github.comments.pop().body, PERSON);
  source.environments('Staging');

  await plan();
  expect([github.comments.length, copy.body.includes('Staging')]).toEqual([2, false]);

  github.user = PERSON;
  await plan();
  expect([github.comments.length, copy.body.includes('Staging')]).toEqual([2, true]);
});

it('shortens the comment to fit, and not the summary', async () => {
  const { github, plan, source } = await pullRequest();
  source.project('Web', { variables: Object.fromEntries(times(600, (i) => [`${'Long'.repeat(40)}${i}`, 'x'])) });
  const { summary } = await plan();
  expect(github.comments[0].body).toMatch(/more items did not fit/);
  expect(summary).not.toContain('did not fit');
});

it.each([
  ['without the permission', 403, {}, 'pull-requests: write'],
  ['when GitHub fails', 500, {}, 'could not be posted'],
  ['without a token', undefined, { 'github-token': '' }, 'Set github-token'],
])('only warns %s', async (_, refusal, inputs, warning) => {
  const { github, plan } = await pullRequest();
  github.refusal = refusal;
  const { exitCode, stdout, summary } = await plan(inputs);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(new RegExp(`^::warning::.*${warning}`, 'm'));
  expect(summary).toContain('would be made');
});

it('does not let a silent GitHub hold up a cancelled run', async () => {
  const { github, plan, source } = await pullRequest();
  github.refusal = 'never';
  let child = null;
  source.server.before(/environments/, () => child.kill('SIGINT'));
  const { stdout, outputs } = await plan({}, { onSpawn: (spawned) => (child = spawned) });
  expect(stdout).toContain('GitHub did not answer in time');
  expect(outputs).toHaveProperty('report-path');
});

it.each([
  ['on a push', { ref: 'refs/heads/main' }, {}],
  ['on an issue', { issue: { number: 7 } }, {}],
  ['unless asked', { pull_request: { number: 7 } }, { 'comment-on-pr': '' }],
])('does not call GitHub %s', async (_, event, inputs) => {
  const { github, plan } = await pullRequest(event);
  expect((await plan(inputs)).exitCode).toBe(0);
  expect(github.requests).toEqual([]);
});
