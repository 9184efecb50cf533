import { expect, test } from 'vitest';
import { differences, scenario, secret, variableLines } from '../support/index.js';
import { because, followUpsOn, itemOf, listed } from './report.js';

test.each([
  ['false', ['Case=abc', 'Changed=old', 'New=fresh']],
  ['true', ['Case=ABC', 'Changed=new', 'New=fresh']],
  ['AddNewWithDefaultValue', ['Case=abc', 'Changed=old', 'New=REPLACE ME']],
])('overwrite-existing-variables: %s gives %j in projects and sets, and spares the rest', async (setting, lines) => {
  const { source, destination, sync } = await scenario();
  source.workerPool('Linux');
  const ours = [
    ...Object.entries({ Case: 'ABC', Changed: 'new', New: 'fresh' }).map(([name, value]) => ({ name, value })),
    { name: 'Pool', pool: 'Linux' },
    { name: 'Secret', value: secret('source-secret') },
    { name: 'Token', value: secret('source-token') },
  ];
  const theirs = { Case: 'abc', Changed: 'old', Own: 'mine', Secret: secret('kept') };
  source.project('Web', { variables: ours });
  source.variableSet('Shared', { variables: ours });
  destination.project('Web', { variables: theirs });
  destination.variableSet('Shared', { variables: theirs });

  const run = await sync({ 'overwrite-existing-variables': setting });

  const { projects, variableSets } = destination.view();
  const expected = [...lines, 'Own=mine', 'Pool=Linux', 'Secret=secret(kept)', 'Token=secret(Dummy Value)'];
  expect(variableLines(projects.Web)).toEqual(expected);
  expect(variableLines(variableSets.Shared)).toEqual(expected);
  const differing = ['Shared/Case', 'Shared/Changed', 'Web/Case', 'Web/Changed'].map((name) => `variables ${name}`);
  expect(listed(run, setting === 'true' ? 'updated' : 'skipped')).toEqual(differing);
});

test('a value that differs is reported with its difference and its setting, which overwrite is not', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { variables: { Timeout: '60' } });
  destination.project('Web', { variables: { Timeout: '30' } });

  const run = await sync({ overwrite: 'all' });

  expect(variableLines(destination.view().projects.Web)).toEqual(['Timeout=30']);
  expect(itemOf(run, 'variables', 'Timeout')).toMatchObject({
    ...because('skipped', 'overwrite-existing-variables'),
    changes: [{ before: '30', after: '60' }],
  });
});

test('equal values with different scopes are different variables', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev', 'Test');
  destination.environments('Prod');
  source.project('Web', {
    variables: [
      { name: 'Db', value: 'x', environments: ['Dev'] },
      { name: 'Db', value: 'x', environments: ['Test'] },
      { name: 'Db', value: 'x', environments: ['Test'], roles: ['web'] },
      { name: 'Url', value: 'a' },
    ],
  });
  destination.project('Web', { variables: [{ name: 'Url', value: 'a', environments: ['Prod'] }] });

  await sync();

  expect(variableLines(destination.view().projects.Web).sort()).toEqual(
    ['Db=x [Dev]', 'Db=x [Test]', 'Db=x [Test; web]', 'Url=a', 'Url=a [Prod]'].sort(),
  );
});

test('a match ignores the case of names and the order of scopes, and keeps its ID when updated', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev', 'Test');
  destination.environments('TEST', 'dev');
  const prompt = { Label: 'Database', Description: 'Which one?', Required: true, DisplaySettings: {} };
  source.project('Web', {
    variables: [
      {
        name: 'Db',
        value: 'new',
        environments: ['Dev', 'Test'],
        roles: ['a', 'b'],
        Description: 'Why',
        Prompt: prompt,
      },
    ],
  });
  destination.project('WEB', {
    variables: [{ name: 'db', value: 'old', environments: ['TEST', 'dev'], roles: ['b', 'a'] }],
  });
  const stored = () => destination.call('GET', destination.projectRoute('WEB', 'variables')).Variables;
  const [{ Id }] = stored();

  await sync({ 'overwrite-existing-variables': true });

  expect(stored()).toMatchObject([{ Id, Value: 'new', Description: 'Why', Prompt: prompt }]);
  expect(destination.view().environmentOrder).toEqual(['TEST', 'dev']);
});

test('a changed scope looks like a new value, and a follow-up points at the overlap', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) space.environments('Dev', 'Test', 'Prod');
  const variable = (name: string, value: string, ...environments: string[]) => ({ name, value, environments });
  source.project('Web', { variables: [variable('Db', 'new', 'Dev', 'Test'), variable('Apart', 'new', 'Dev')] });
  destination.project('Web', { variables: [variable('Db', 'old', 'Test'), variable('Apart', 'old', 'Prod')] });

  const run = await sync({ 'overwrite-existing-variables': true });

  expect(variableLines(destination.view().projects.Web).sort()).toEqual([
    'Apart=new [Dev]',
    'Apart=old [Prod]',
    'Db=new [Dev, Test]',
    'Db=old [Test]',
  ]);
  expect(followUpsOn(run, 'Db')).toContain('Test');
  expect(followUpsOn(run, 'Apart')).toBe('');
});

test('scopes point at the steps, channels and runbooks of the same project, wherever those stand', async () => {
  const { source, destination, sync } = await scenario();
  for (const project of ['Api', 'Web']) {
    source.project(project, {
      channels: ['Beta'],
      steps: ['Build', 'Deploy'],
      runbooks: { Restore: { steps: ['Deploy'] } },
      variables: [
        { name: 'ForChannel', value: 'x', channels: ['Beta'] },
        { name: 'ForProcesses', value: 'x', processes: [project, 'Restore'] },
        { name: 'ForRunbookStep', value: 'x', steps: [['Restore', 'Deploy']] },
        { name: 'ForStep', value: 'x', steps: ['Deploy'] },
      ],
    });
  }
  destination.project('Web', { steps: ['Approve', 'Build', 'Deploy'] });

  await sync({ 'process-cloning-option': 'KeepAdditionalDestinationStepsInPlace' });

  for (const project of ['Api', 'Web']) {
    expect(variableLines(destination.view().projects[project])).toEqual(variableLines(source.view().projects[project]));
    const { Variables } = destination.call('GET', destination.projectRoute(project, 'variables'));
    const scopeOf = (name: string) => Variables.find(({ Name }) => Name === name).Scope;
    const lastAction = (place = {}) =>
      destination.call('GET', destination.processRoute(project, place)).Steps.at(-1).Actions[0].Id;
    expect(scopeOf('ForStep')).toEqual({ Action: [lastAction()] });
    expect(scopeOf('ForRunbookStep')).toEqual({ Action: [lastAction({ runbook: 'Restore' })] });
  }
});

test('names and values arrive letter for letter', async () => {
  const { source, destination, sync } = await scenario();
  const variables = {
    'Größe/日本語': 'naïve 🐙',
    'Hosts[eu].Name': '  padded  ',
    Lines: 'one\r\ntwo\n',
    Json: '{ "a":1,  "b":[ 1.0 ] }',
    Empty: '',
  };
  source.project('Café', { variables });

  await sync();

  expect(differences(source.view(), destination.view())).toEqual([]);
});

test('what another writer saves between the read and the write is kept', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps: ['Ours'], variables: { Ours: 'x' } });
  destination.project('Web');
  const { server } = destination;
  server.before(/^PUT .*variables/, () => destination.project('Web', { variables: { Theirs: secret('y') } }));
  server.before(/^PUT .*deploymentprocess/, () => destination.step('Web', 'Theirs'));

  await sync();

  const { Web } = destination.view().projects;
  expect(variableLines(Web)).toEqual(['Ours=x', 'Theirs=secret(y)']);
  expect(Web.steps.map(({ Name }) => Name).sort()).toEqual(['Ours', 'Theirs']);
});
