import { expect, test } from 'vitest';
import { scenario, stepNames, variableLines } from '../support/index.js';
import { because, itemOf, listed } from './report.js';

const NAMES = ['Web', 'Web Admin', 'WebHooks', 'App [EU]', 'App E', 'A, B', 'A', 'B', 'Job 1', 'Job 22'];

test.each([
  ['a name matches only itself, in any case', ' web ', undefined, ['Web']],
  ['brackets and commas in a name are no pattern', ['App [EU]', 'A, B'], undefined, ['A, B', 'App [EU]']],
  [
    'wildcards match whole names, each once',
    'Web*, *Admin, Job ?',
    undefined,
    ['Job 1', 'Web', 'Web Admin', 'WebHooks'],
  ],
  ['exclude wins', 'Web, Web Admin', '* Admin', ['Web']],
])('%s', async (_, projects, excluded, expected) => {
  const { source, destination, sync } = await scenario({ source: { maxTake: 3 } });
  for (const name of NAMES.toReversed()) source.project(name);
  source.environments('Unselected');

  await sync({ include: { projects }, exclude: excluded && { projects: excluded } });

  expect(Object.keys(destination.view().projects).sort()).toEqual(expected);
  expect(destination.view().environments).toEqual({});
});

test('parts come with their owner unless narrowed or excluded', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', {
    steps: ['Deploy', 'Debug'],
    channels: ['Beta'],
    runbooks: { Restore: { steps: ['Load'] }, Wipe: { steps: ['Drop'] } },
    variables: { Url: 'x', 'Local.Path': 'x' },
  });

  await sync({ include: { runbooks: 'Restore' }, exclude: { steps: 'Debug', variables: 'Local.*', channels: 'Beta' } });

  const { Web } = destination.view().projects;
  expect([stepNames(Web), stepNames(Web.runbooks.Restore), variableLines(Web)]).toEqual([
    ['Deploy'],
    ['Load'],
    ['Url=x'],
  ]);
  expect([Object.keys(Web.runbooks), Object.keys(Web.channels)]).toEqual([['Restore'], ['Default']]);
});

test('a pattern that matches nothing is a warning, and an empty selection an error', async () => {
  const { source, run } = await scenario();
  source.project('Storefront');

  const empty = await run({ include: { projects: 'Storefrnt' } });
  const partial = await run({ include: { projects: 'Storefront, Paymnts' }, exclude: { tenants: 'Nobody' } });

  expect(empty).toMatchObject({ exitCode: 1, writes: [] });
  expect(empty.summary).toMatch(/Storefrnt.*Storefront/s);
  expect(partial.exitCode).toBe(0);
  expect(partial.report.warnings.join()).toContain('Paymnts');
  expect(partial.report.warnings.join()).toContain('Nobody');
});

test.each([
  [{ include: { enviroments: 'all' } }, 'environments'],
  [{ 'scope-matching': { 'variable-tenant-tags': 'IgnoreMismatch' } }, 'variable-tenant-tag'],
  [{ 'overwrite-existing-variable': true }, 'overwrite-existing-variables'],
])('%j is refused before any request, with "%s" as the cure', async (inputs, suggestion) => {
  const { run } = await scenario();

  const result = await run(inputs);

  expect([result.exitCode, result.requests.length]).toEqual([1, 0]);
  expect(result.printed).toMatch(new RegExp(`${suggestion}(?![\\w-])`));
});

test('what cannot be copied is listed with its reason, and fails the step under fail-on: skipped', async () => {
  const { source, destination, run } = await scenario({ source: { cloud: true } });
  source.environments('Test');
  source.target('kiosk', { environments: ['Test'], polling: true });
  const include = { environments: 'all', targets: 'kiosk', teams: 'Everyone', 'worker-pools': 'Hosted Ubuntu' };

  const lenient = await run({ include });
  const strict = await run({ include, 'fail-on': 'skipped' });

  expect([lenient.exitCode, strict.exitCode]).toEqual([0, 1]);
  expect(listed(lenient, 'skipped')).toEqual(['targets kiosk', 'teams Everyone', 'worker-pools Hosted Ubuntu']);
  expect(itemOf(lenient, 'targets', 'kiosk')).toMatchObject(because('skipped', 'polling'));
  expect(destination.view().environmentOrder).toEqual(['Test']);
});
