import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { complaints, listed, scriptOf } from '../modes/results.js';
import { runAction, scenario, secret, stepNames, temporaryFolder, variableLines } from '../support/index.js';
import { edit, exported, filesIn, from } from './folder.js';
import { buildSmallSpace, PROCESS, VARIABLES } from './small-space.js';

test.each([
  { mode: 'clone-space', 'name-map': { environments: { Test: 'Staging' } } },
  { mode: 'mirror-space', prune: true },
  { mode: 'clone-projects', projects: 'Web' },
  { mode: 'sync-projects', 'parent-project': 'Web', 'child-projects': 'Child' },
  { mode: 'copy-variable-set', 'variable-set': 'Shared', 'new-name': 'Copy' },
])('in $mode, a folder gives the same result as the server that it came from', async (inputs) => {
  const [live, filed] = [await scenario(), await scenario()];
  buildSmallSpace(live.source);
  for (const { destination } of [live, filed]) {
    destination.environments('Test', 'Old');
    destination.workerPool('Linux');
    destination.variableSet('Shared');
    destination.project('Child', { steps: ['Own'] });
  }
  const folder = await exported(live.source);
  const files = filesIn(folder);

  const expected = await live.run(inputs);
  const result = await filed.sync({ ...inputs, ...from(folder) });

  expect(result.outputs.changed).toBe('true');
  expect(filed.destination.view()).toEqual(live.destination.view());
  expect(listed(result, 'skipped')).toEqual(listed(expected, 'skipped'));
  expect(filesIn(folder)).toEqual(files);
});

test('in export, a folder gives an equal folder, with no server at all', async () => {
  const { source } = await scenario();
  buildSmallSpace(source);
  const [folder, copy] = [await exported(source), temporaryFolder()];

  const result = await runAction({ mode: 'export', 'source-path': folder, 'export-path': copy });

  expect(result.exitCode, result.printed).toBe(0);
  expect(filesIn(copy)).toEqual(filesIn(folder));
});

test('a template that lives in the checkout is edited there and reaches the children, whose secrets stay', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) buildSmallSpace(space);
  destination.project('Child', { variables: { Key: secret('own') } });
  const folder = await exported(source, { include: { projects: 'Web' } });
  const inputs = { ...from('.'), mode: 'sync-projects', 'parent-project': 'Web', 'child-projects': 'Child' };
  await sync(inputs, { cwd: folder });

  edit(folder, PROCESS, 'ScriptBody: seed', 'ScriptBody: seed --all');
  edit(folder, VARIABLES, 'Value: short', 'Value: long');
  await sync({ ...inputs, 'overwrite-existing-variables': true }, { cwd: folder });

  const { Child, Web } = destination.view().projects;
  expect([scriptOf(Child, 'Seed'), scriptOf(Web, 'Seed')]).toEqual(['seed --all', 'seed']);
  expect(variableLines(Child)).toEqual(['Debug=verbose [Test]', 'Key=secret(own)', 'Timeout=long']);
});

test('secrets are supplied by the same addresses, and what needs a missing certificate is reported', async () => {
  const { source, destination, sync } = await scenario();
  buildSmallSpace(source);
  source.certificate('Tls');
  source.project('Web', { variables: [{ name: 'Https', certificate: 'Tls' }] });
  const inputs = { ...from(await exported(source)), 'secret-values': { 'projects/Web/variables/Key': 'KEY' } };

  const result = await sync(inputs, { env: { KEY: 'supplied' } });

  expect(variableLines(destination.view().projects.Web)).toContain('Key=secret(supplied)');
  expect(result.report.followUps.map(({ address }) => address)).toEqual(['accounts/Cloud']);
  expect(listed(result, 'skipped')).toEqual(['Web/variables/Https']);
});

test('a mirror from files never prunes what files cannot carry, nor what the export left out', async () => {
  const { source, destination, run } = await scenario();
  for (const space of [source, destination]) {
    buildSmallSpace(space);
    space.certificate('Tls');
    space.package('Site', '1.0.0');
  }
  const narrowings = [
    {},
    { include: { projects: 'Web' } },
    { exclude: { steps: 'Seed', variables: 'Debug', runbooks: 'all', accounts: 'Cloud' } },
  ];

  for (const narrowing of narrowings) {
    const folder = await exported(source, narrowing);
    const result = await run({ ...from(folder), mode: 'mirror-space', prune: true, 'on-plan-error': 'continue' });
    expect(
      result.writes.map(({ path }) => path),
      result.printed,
    ).toEqual([]);
  }
});

test("a project's process and variables stay when their files are missing, and a removed resource is pruned", async () => {
  const { source, destination, run } = await scenario();
  for (const space of [source, destination]) buildSmallSpace(space);
  const folder = await exported(source);
  for (const path of [PROCESS, VARIABLES, 'accounts/cloud.yaml']) rmSync(join(folder, path));

  const result = await run({ ...from(folder), mode: 'mirror-space', prune: true });

  expect(listed(result, 'deleted')).toEqual(['accounts/Cloud']);
  expect(stepNames(destination.view().projects.Web)).toEqual(['Build', 'Seed']);
  expect(variableLines(destination.view().projects.Web)).toHaveLength(3);
});

test.each([
  ['is empty', (folder: string) => folder],
  ['does not exist', (folder: string) => join(folder, 'missing')],
])('a source-path that %s is an error, not an empty space', async (_, pathIn) => {
  const { destination, run } = await scenario();
  destination.environments('Production');

  const result = await run({ ...from(pathIn(temporaryFolder())), mode: 'mirror-space', prune: true });

  expect(result.exitCode).not.toBe(0);
  expect(complaints(result)).toContain('source-path');
  expect(result.writes).toEqual([]);
});
