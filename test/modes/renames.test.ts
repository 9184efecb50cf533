import { expect, test } from 'vitest';
import { scenario, secret, secretsIn, variableLines } from '../support/index.js';
import { listed } from './results.js';

const MIRROR = { mode: 'mirror-space', prune: true };

test('a mirror follows renames by slug, so that IDs, secrets and scopes survive', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.environments('Test');
    space.lifecycle('Standard', { phases: [{ name: 'First', environments: ['Test'] }] });
    space.projectGroup('Shop');
    space.workerPool('Linux');
    space.feed('NuGet', { Username: 'deploy', Password: secret(`feed of ${space.name}`) });
    space.account('Cloud', { environments: ['Test'] });
    space.target('web-1', { environments: ['Test'] });
    space.project('Web', {
      group: 'Shop',
      lifecycle: 'Standard',
      templates: [{ name: 'Licence', type: 'Sensitive' }],
      channels: ['Beta'],
      runbooks: { Backup: { steps: ['Dump'] } },
      variables: [{ name: 'Key', value: secret(`key of ${space.name}`), environments: ['Test'], channels: ['Beta'] }],
    });
    const values = [{ project: 'Web', name: 'Licence', value: secret(`licence of ${space.name}`) }];
    space.tenant('Acme', { projects: { Web: ['Test'] }, values });
  }
  const renamed = [
    ['channels', 'Beta', 'Web'],
    ['runbooks', 'Backup', 'Web'],
    ['environments', 'Test'],
    ['lifecycles', 'Standard'],
    ['project-groups', 'Shop'],
    ['worker-pools', 'Linux'],
    ['feeds', 'NuGet'],
    ['accounts', 'Cloud'],
    ['targets', 'web-1'],
    ['tenants', 'Acme'],
    ['projects', 'Web'],
  ] as const;
  const ids = renamed.map(([kind, name, project]) => destination.id(kind, name, project));
  const secrets = Object.values(secretsIn(destination.view()));
  for (const [kind, name, project] of renamed) {
    source.edit(kind, name, (doc) => Object.assign(doc, { Name: `New ${name}` }), project);
  }

  const result = await sync({ ...MIRROR });

  expect([...listed(result, 'created'), ...listed(result, 'deleted'), ...listed(result, 'skipped')]).toEqual([]);
  expect(renamed.map(([kind, name, project]) => destination.id(kind, `New ${name}`, project && 'New Web'))).toEqual(
    ids,
  );
  expect(Object.values(secretsIn(destination.view()))).toEqual(secrets);
  expect(variableLines(destination.view().projects['New Web'])).toEqual([
    'Key=secret(key of Destination) [New Test; New Beta]',
  ]);
});

test('a renamed step keeps its ID and its secret', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.project('Web', {
      steps: [{ name: 'Notify', properties: { Hook: secret(`hook of ${space.name}`) } }],
      variables: [{ name: 'Key', value: secret(`key of ${space.name}`), steps: ['Notify'] }],
    });
  }
  source.editProcess('Web', ({ Steps: [step] }) => {
    for (const each of [step, step.Actions[0]]) each.Name = 'Announce';
  });

  await sync(MIRROR);

  expect(secretsIn(destination.view().projects.Web)).toEqual({
    'steps/Announce/Actions/Announce/Properties/Hook': 'hook of Destination',
    'variables/Key [Announce]/Value': 'key of Destination',
  });
});

test('a match by name wins over a slug, and other modes never rename', async () => {
  const { source, destination, sync } = await scenario();
  source.environment('Staging', { Slug: 'test' });
  source.environment('Test', { Slug: 'test-2' });
  source.environment('Live', { Slug: 'production' });
  const [test] = destination.environments('Test', 'Production');

  await sync({ include: { environments: 'Staging, Test' }, mode: 'mirror-space' });
  expect(destination.id('environments', 'Test')).toBe(test.Id);

  await sync({ overwrite: 'all' });
  expect(destination.view().environmentOrder.toSorted()).toEqual(['Live', 'Production', 'Staging', 'Test']);
});

test('an item that is excluded is not renamed, whatever its slug', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Shop', { Slug: 'web', steps: ['Deploy'] });
  destination.project('Web', { steps: ['Own'] });
  const before = destination.view().projects.Web;

  await sync({ ...MIRROR, exclude: { projects: 'Web' } });

  expect(destination.view().projects.Web).toEqual(before);
});
