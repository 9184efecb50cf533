import { expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { expectFailureWithoutWrites } from './report.js';

test.each([
  ['by its name', 'clone-space', ({ name }) => ({ 'destination-space': name.toUpperCase() })],
  ['by its ID', 'mirror-space', ({ space }) => ({ 'destination-space': space.id })],
  [
    'under another host name',
    'mirror-space',
    ({ name, server }) => ({
      'destination-url': `${server.url.replace('127.0.0.1', 'localhost')}/`,
      'destination-space': name,
    }),
  ],
])('a space given as its own destination %s is refused in %s', async (_, mode, inputs) => {
  const { source, run } = await scenario({ sameServer: true });
  source.project('Web');

  const result = await run({ mode, ...inputs(source) });

  expectFailureWithoutWrites(result);
  expect(result.summary).toMatch(/same space|itself/);
});

test('spaces of one name and ID on two servers are not the same space', async () => {
  const { source, destination, sync } = await scenario({ destination: { space: 'Source', idOffset: 0 } });
  source.environments('Test');

  await sync({ 'destination-space': undefined });

  expect(destination.view().environmentOrder).toEqual(['Test']);
});

test('an older destination is refused until ignore-version-check allows it', async () => {
  const { source, destination, run, sync } = await scenario({
    source: { version: '2025.10.1' },
    destination: { version: '2025.9.9000' },
  });
  source.environments('Test');

  const refused = await run();

  expectFailureWithoutWrites(refused);
  for (const text of ['2025.10', '2025.9', 'ignore-version-check']) expect(refused.summary).toContain(text);

  await sync({ 'ignore-version-check': true });

  expect(destination.view().environmentOrder).toEqual(['Test']);
});

test.each([
  ['a newer destination draws a warning', '2026.2.1', [expect.stringContaining('2026.2')]],
  ['another build of the same release draws none', '2026.1.1', []],
])('%s', async (_, version, warnings) => {
  const { source, sync } = await scenario({ destination: { version } });
  source.environments('Test');

  const { report, outputs } = await sync();

  expect(report.warnings).toEqual(warnings);
  expect(outputs.created).toBe('1');
});

test('servers under a sub-path are cloned between, with a slash at the end or without', async () => {
  const { source, destination, sync } = await scenario({
    source: { subPath: '/octopus' },
    destination: { subPath: '/tools/deploy' },
    auth: 'oidc',
  });
  source.project('Web', { steps: ['Deploy'], variables: { Url: 'x' }, logo: 'octopus' });

  await sync({ 'source-url': `${source.server.url}/` });

  expect(differences(source.view(), destination.view())).toEqual([]);
});

test('every list is read to its end, on both sides, however small the pages', async () => {
  const { source, destination, sync } = await scenario({ source: { maxTake: 7 }, destination: { maxTake: 4 } });
  const names = Array.from({ length: 31 }, (_, at) => `Number ${at + 1}`);
  for (const name of names) {
    for (const kind of ['environment', 'tenant', 'gitCredential', 'variableSet']) source[kind](name);
    source.team(name, { roles: ['Project viewer'] });
    source.target(name, { environments: [name] });
  }
  const runbooks = Object.fromEntries(names.map((name) => [name, { steps: ['Run'] }]));
  source.project('Web', { channels: names, runbooks, triggers: names });

  await sync({ mode: 'mirror-space', 'new-triggers': 'as-source' });

  expect(differences(source.view(), destination.view())).toEqual([]);
});
