import { expect, test } from 'vitest';
import { scenario, secret, stepNames, variableLines } from '../support/index.js';
import { complaints, listed, ONE_SPACE } from './results.js';

const SYNC = { mode: 'sync-projects', 'parent-project': 'Template', 'child-projects': 'App*' };
const rowOf = (summary: string, child: string) =>
  summary.split('\n').findLast((line) => line.startsWith('|') && line.split('|')[1].includes(child));

test("one child's refused write does not stop the others, and the next run finishes it", async () => {
  const { source, run, sync } = await scenario({ sameServer: true });
  source.project('Template', { steps: ['Deploy'], variables: [{ name: 'Retries', value: '3', steps: ['Deploy'] }] });
  for (const name of ['App A', 'App B', 'App C']) source.project(name);
  const refusal = { status: 400, body: { ErrorMessage: 'The process is locked.' } };
  source.server.fail(
    new RegExp(
      `^PUT .*${source.id('projects', 'App B')}\\b.*deploymentprocess|^PUT .*deploymentprocess-${source.id('projects', 'App B')}$`,
    ),
    refusal,
  );

  const result = await run({ ...SYNC, ...ONE_SPACE });

  const { projects } = source.view();
  expect(result.exitCode).toBe(1);
  expect(complaints(result)).toContain('The process is locked.');
  expect(listed(result, 'errored').filter((item) => !item.startsWith('App B/'))).toEqual([]);
  for (const name of ['App A', 'App C']) expect(variableLines(projects[name])).toEqual(['Retries=3 [Deploy]']);
  expect(variableLines(projects['App B'])).toEqual([]);
  expect(rowOf(result.summary, 'App A')).toMatch(/✅/);
  expect(rowOf(result.summary, 'App B')).toMatch(/❌/);

  const next = await sync({ ...SYNC, ...ONE_SPACE });
  expect(variableLines(source.view().projects['App B'])).toEqual(['Retries=3 [Deploy]']);
  for (const name of ['App A', 'App B', 'App C']) expect(rowOf(next.second.summary, name)).toBeDefined();
});

test('a child that cannot be read does not stop the others', async () => {
  const { source, destination, run } = await scenario();
  source.project('Template', { steps: ['Deploy'] });
  destination.project('App A');
  destination.project('App B', { git: true });
  const unreachable = { status: 400, body: { ErrorMessage: 'The repository cannot be reached.' }, times: 99 };
  destination.server.fail(new RegExp(`^GET .*/${destination.id('projects', 'App B')}/[^/]*main/`), unreachable);

  const result = await run(SYNC);

  expect(result.exitCode).toBe(1);
  expect(complaints(result)).toContain('The repository cannot be reached.');
  expect(stepNames(destination.view().projects['App A'])).toEqual(['Deploy']);
  expect(destination.commits('App B')).toEqual([]);
});

test.each([
  ['a misspelt parent', { 'parent-project': 'Templte' }, /Templte.*Template/s],
  ['a child that does not exist', { 'child-projects': 'Apq' }, /Apq|child-projects/],
  ['only the parent as a child', { 'child-projects': 'Template' }, /child-projects/],
  ['no child-projects', { 'child-projects': undefined }, /child-projects/],
])('%s is an error, and nothing is written', async (_, inputs, message) => {
  const { source, run } = await scenario({ sameServer: true });
  source.project('Template', { steps: ['Deploy'] });
  source.project('App');

  const result = await run({ ...SYNC, ...ONE_SPACE, ...inputs });

  expect(result.exitCode).not.toBe(0);
  expect(complaints(result)).toMatch(message);
  expect(result.writes).toEqual([]);
});

test('across spaces, a scope that the child cannot have is skipped and never widened', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test', 'Production');
  source.project('Template', {
    steps: ['Deploy', { name: 'Seed data', environments: ['Test'] }],
    variables: [
      { name: 'Debug', value: 'true', environments: ['Test'] },
      { name: 'Rows', value: '10', steps: ['Seed data'] },
    ],
  });
  destination.environments('Production');
  destination.project('App');

  const result = await sync(SYNC);

  const { projects, environmentOrder } = destination.view();
  expect(stepNames(projects.App)).toEqual(['Deploy']);
  expect(variableLines(projects.App)).toEqual([]);
  expect(environmentOrder).toEqual(['Production']);
  expect(listed(result, 'skipped')).toEqual(['App/steps/Seed data', 'App/variables/Debug', 'App/variables/Rows']);
});

test("a template's secret gets an address in each child, and never hides a secret that the child has", async () => {
  const { source, sync } = await scenario({ sameServer: true });
  source.environments('Production');
  source.project('Template', { variables: [{ name: 'Key', value: secret('parent'), environments: ['Production'] }] });
  source.project('App A');
  source.project('App B');
  source.project('App C', { variables: { Key: secret('own') } });
  const address = (child: string) => `projects/${child}/variables/Key[Environment=Production]`;

  const { report } = await sync(
    { ...SYNC, ...ONE_SPACE, 'secret-values': { [address('App A')]: 'KEY_A' } },
    { env: { KEY_A: 'supplied-for-a' } },
  );

  const { projects } = source.view();
  expect(variableLines(projects['App A'])).toEqual(['Key=secret(supplied-for-a) [Production]']);
  expect(variableLines(projects['App B'])).toEqual(['Key=secret(Dummy Value) [Production]']);
  expect(variableLines(projects['App C'])).toEqual(['Key=secret(own)']);
  expect(report.followUps.map((followUp) => followUp.address)).toContain(address('App B'));
});
