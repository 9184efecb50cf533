import { describe, expect, test } from 'vitest';
import { scenario, secret, secretsIn, variableLines } from '../support/index.js';
import { because, expectFailureWithoutWrites, itemOf, listed } from './report.js';
import { actionOf, scriptOf } from './steps.js';

/** A secret in every place that holds one. All that surrounds them differs from side to side. */
function addSecrets(space, side: string) {
  const of = (name: string) => secret(`${name}-of-${side}`);
  space.environments('Test');
  space.account('Cloud', { type: 'AmazonWebServicesAccount', Description: side });
  space.feed('Registry', { Username: side, Password: of('feed') });
  space.proxy('Gateway', { Username: side, Password: of('proxy') });
  space.gitCredential('Manifests', { Description: side });
  space.stepTemplate('Notify', { script: side, parameters: [{ name: 'Hook', default: of('default'), Label: side }] });
  space.variableSet('Shared', {
    variables: { Key: of('shared'), Plain: side },
    templates: [{ name: 'Licence', default: of('licence'), Label: side }],
  });
  const steps = [
    { name: 'Tell', template: 'Notify', properties: { Hook: of('hook') }, Notes: side },
    { name: 'Run', script: side, properties: { 'Custom.Password': of('property') } },
  ];
  space.project('Web', {
    sets: ['Shared'],
    templates: [{ name: 'Pin', type: 'Sensitive', Label: side }, 'Host'],
    steps,
    runbooks: { Restore: { steps } },
    variables: [
      { name: 'Password', value: of('password'), environments: ['Test'], Description: side },
      { name: `Only in ${side}`, value: side },
    ],
  });
  space.tenant('Acme', {
    projects: { Web: ['Test'] },
    values: [
      { project: 'Web', name: 'Pin', value: of('pin') },
      { project: 'Web', name: 'Host', value: side },
      { set: 'Shared', name: 'Licence', value: of('tenant-licence') },
    ],
  });
}

test.each(['legacy', 'scoped'] as const)(
  'a mirror that rewrites everything around them keeps every secret, with %s tenant variables',
  async (tenantVariables) => {
    const { source, destination, sync } = await scenario({ destination: { tenantVariables } });
    addSecrets(source, 'source');
    addSecrets(destination, 'destination');
    const before = secretsIn(destination.view());

    const run = await sync({ mode: 'mirror-space', prune: true });

    const view = destination.view();
    expect(secretsIn(view)).toEqual(before);
    expect(Object.keys(before)).toHaveLength(14);
    expect(scriptOf(view.projects.Web.runbooks.Restore, 'Run')).toBe('source');
    expect(view.feeds.Registry.Username).toBe('source');
    // A sensitive variable is never updated, not even its description.
    expect(listed(run, 'skipped')).toEqual(['variables Web/Password [Environment=Test]']);
    expect(run.report.followUps.filter(({ address }) => address)).toEqual([]);
  },
);

test('each new secret gets a placeholder and an address, and the real value entered later stays', async () => {
  const { source, destination, run, sync } = await scenario();
  addSecrets(source, 'source');

  const { report } = await sync();

  const placeholders = secretsIn(destination.view());
  expect(Object.keys(placeholders).sort()).toEqual(Object.keys(secretsIn(source.view())).sort());
  const addresses = report.followUps.flatMap(({ address }) => address ?? []);
  expect(new Set(addresses).size).toBe(Object.keys(placeholders).length);
  expect(addresses).toEqual(
    expect.arrayContaining([
      'accounts/Cloud',
      'projects/Web/steps/Tell/Hook',
      'projects/Web/variables/Password[Environment=Test]',
      'tenants/Acme/variables/Web/Pin[Environment=Test]',
    ]),
  );

  destination.editProcess('Web', ({ Steps }) => {
    Steps[0].Actions[0].Properties.Hook = secret('entered-by-hand');
  });
  expect(await run({ mode: 'mirror-space' })).toMatchObject({ exitCode: 0, writes: [] });
  expect(actionOf(destination.view().projects.Web, 'Tell').Properties.Hook).toEqual({ secret: 'entered-by-hand' });
});

test('a secret is kept where the source has none, has plain text, or has it blank', async () => {
  const { source, destination, sync } = await scenario();
  const blank = { HasValue: false };
  source.feed('Registry', { Username: 'new' });
  destination.feed('Registry', { Username: 'old', Password: secret('feed') });
  source.project('Web', {
    steps: [{ name: 'Run', script: 'new', properties: { Blank: blank, Plain: 'text' } }],
    variables: { Plain: 'text' },
  });
  destination.project('Web', {
    steps: [{ name: 'Run', properties: { Blank: secret('a'), Absent: secret('b'), Plain: secret('c') } }],
    variables: { Plain: secret('d'), Own: secret('e') },
  });
  const before = secretsIn(destination.view());

  await sync({ mode: 'mirror-space', prune: true });

  expect(secretsIn(destination.view())).toEqual(before);
  expect(variableLines(destination.view().projects.Web)).not.toContain('Plain=text');
});

test('a sensitive parameter that is bound to a variable stays bound', async () => {
  const { source, destination, sync } = await scenario();
  source.stepTemplate('Notify', { parameters: [{ name: 'Hook', type: 'Sensitive' }] });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Notify', properties: { Hook: '#{Slack.Hook}' } }] });

  const run = await sync();

  expect(actionOf(destination.view().projects.Web, 'Tell').Properties.Hook).toBe('#{Slack.Hook}');
  expect(run.report.followUps).toEqual([]);
});

test('a placeholder that could win over a stored secret is skipped, and one that cannot is added', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) space.environments('Test', 'Prod');
  const key = (name: string, ...environments: string[]) => ({ name, value: secret('real'), environments });
  source.project('Web', {
    variables: [key('Narrower', 'Prod'), key('Overlapping', 'Test', 'Prod'), key('Apart', 'Test')],
  });
  destination.project('Web', { variables: [key('Narrower'), key('Overlapping', 'Prod'), key('Apart', 'Prod')] });

  const run = await sync();

  expect(variableLines(destination.view().projects.Web)).toEqual([
    'Apart=secret(real) [Prod]',
    'Apart=secret(Dummy Value) [Test]',
    'Narrower=secret(real)',
    'Overlapping=secret(real) [Prod]',
  ]);
  expect(itemOf(run, 'variables', 'Narrower')).toMatchObject(because('skipped', 'secret-values'));
});

test('a placeholder in a project does not hide the secret of a set that the project includes', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { variables: { Key: secret('source') } });
  destination.variableSet('Vault', { variables: { Key: secret('real') } });
  destination.project('Web', { sets: ['Vault'] });

  const run = await sync();

  expect(variableLines(destination.view().projects.Web)).toEqual([]);
  expect(itemOf(run, 'variables', 'Key').outcome).toBe('skipped');
});

describe('missing-secrets', () => {
  async function spaces() {
    const setup = await scenario();
    setup.source.account('Cloud', { type: 'Token' });
    setup.source.project('Web', {
      variables: [
        { name: 'Account', account: 'Cloud' },
        { name: 'Known', value: secret('source') },
        { name: 'New', value: secret('source') },
        { name: 'Plain', value: 'x' },
      ],
    });
    setup.destination.project('Web', { variables: { Known: secret('real') } });
    return setup;
  }

  test('skip leaves out what would need a placeholder, and the values that name it', async () => {
    const { destination, sync } = await spaces();

    const run = await sync({ 'missing-secrets': 'skip' });

    expect(destination.view().accounts).toEqual({});
    expect(variableLines(destination.view().projects.Web)).toEqual(['Known=secret(real)', 'Plain=x']);
    expect(listed(run, 'skipped')).toEqual(['accounts Cloud', 'variables Web/Account', 'variables Web/New']);
    expect(itemOf(run, 'accounts', 'Cloud')).toMatchObject(because('skipped', 'accounts/Cloud', 'secret-values'));
  });

  test('error names each address that needs a value, and passes once all are supplied', async () => {
    const { destination, run } = await spaces();

    const refused = await run({ 'missing-secrets': 'error' });

    expectFailureWithoutWrites(refused);
    expect(itemOf(refused, 'accounts', 'Cloud')).toMatchObject(because('errored', 'accounts/Cloud'));
    expect(itemOf(refused, 'variables', 'New')).toMatchObject(because('errored', 'projects/Web/variables/New'));
    expect(itemOf(refused, 'variables', 'Known').outcome).toBe('unchanged');

    const supplied = await run(
      { 'missing-secrets': 'error', 'secret-values': { 'accounts/Cloud': 'A', 'projects/Web/variables/New': 'B' } },
      { env: { A: 'supplied-token', B: 'supplied-value' } },
    );

    expect(supplied.exitCode, supplied.printed).toBe(0);
    expect(Object.values(secretsIn(destination.view()))).toEqual(['supplied-token', 'real', 'supplied-value']);
    expect(await run({ 'missing-secrets': 'error' })).toMatchObject({ exitCode: 0, writes: [] });
  });
});

test('secrets of a step survive its move under a parent step, and its renaming by case', async () => {
  const { source, destination, sync } = await scenario();
  const action = (name: string, side: string) => ({ name, script: side, properties: { Key: secret(side) } });
  source.project('Web', { steps: [{ name: 'Roll', roles: ['web'], actions: ['Drain', action('DEPLOY', 'source')] }] });
  destination.project('Web', { steps: [{ ...action('Deploy', 'real'), roles: ['web'] }] });

  await sync({ mode: 'mirror-space' });

  expect(Object.values(secretsIn(destination.view()))).toEqual(['real']);
  expect(destination.view().projects.Web.steps).toMatchObject([{ Name: 'Roll', Actions: [{}, {}] }]);
});

test("a tenant's secret outlasts a template that the source removed or made plain", async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) space.environments('Test');
  const sensitive = ['Plain now', 'Removed'].map((name) => ({ name, type: 'Sensitive' }));
  source.project('Web', { templates: ['Plain now'] });
  destination.project('Web', { templates: sensitive });
  const projects = { Web: ['Test'] };
  source.tenant('Acme', { projects, values: [{ project: 'Web', name: 'Plain now', value: 'text' }] });
  const values = sensitive.map(({ name }) => ({ project: 'Web', name, value: secret('real') }));
  destination.tenant('Acme', { projects, values });

  await sync({ mode: 'mirror-space', prune: true });

  expect(Object.values(secretsIn(destination.view()))).toEqual(['real', 'real']);
});

test("a placeholder does not hide a template's stored default from a tenant", async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.environments('Test');
    space.project('Web', { templates: [{ name: 'Pin', default: secret('real') }] });
    space.tenant('Acme', { projects: { Web: ['Test'] } });
  }
  source.tenant('Acme', { values: [{ project: 'Web', name: 'Pin', value: secret('source') }] });

  const run = await sync();

  expect(destination.view().tenants.Acme.values).toEqual([]);
  expect(itemOf(run, 'tenant-variables', 'Pin').outcome).toBe('skipped');
});
