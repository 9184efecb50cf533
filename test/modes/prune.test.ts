import { expect, test } from 'vitest';
import { buildShop } from '../demo/shop.js';
import { differences, type SpaceBuilder, scenario, secret, stepNames, variableLines } from '../support/index.js';
import { complaints, listed, reasonFor } from './results.js';

const MIRROR = { mode: 'mirror-space' };
const PRUNE = { ...MIRROR, prune: true };
const deletes = ({ writes }) => writes.filter(({ method }) => method === 'DELETE').map(({ path }) => path);

/** A project that both sides have, with parts that only the destination's has. */
function buildSurplus(source: SpaceBuilder, destination: SpaceBuilder) {
  for (const space of [source, destination]) {
    space.environments('Test');
    space.project('Web', { steps: ['Deploy'], variables: { Kept: '1' } });
    space.variableSet('Shared');
  }
  destination.environments('Old');
  destination.variableSet('Shared', { variables: { Stale: 'x' } });
  destination.project('Web', {
    channels: ['Beta'],
    runbooks: { Backup: { environments: ['Old'], steps: ['Dump'] } },
    triggers: { Nightly: { runbook: 'Backup', environments: ['Old'] } },
    variables: [{ name: 'Stale', value: 'x', environments: ['Old'], channels: ['Beta'], processes: ['Backup'] }],
  });
}
const SURPLUS = [
  ...['Shared/variables/Stale', 'Web/channels/Beta', 'Web/runbooks/Backup', 'Web/triggers/Nightly'],
  ...['Web/variables/Stale', 'environments/Old'],
];

test('without prune a mirror lists the surplus, and with it deletes items and parts, users first', async () => {
  const { source, destination, run, sync } = await scenario();
  buildSurplus(source, destination);

  const listing = await run(MIRROR);
  expect(listing.writes).toEqual([]);
  expect(listed(listing, 'skipped')).toEqual(SURPLUS);
  expect(reasonFor(listing, 'Old')).toContain('prune');

  source.feed('New', { Username: 'deploy', Password: secret('feed-password') });
  const planned = await run({ ...PRUNE, 'dry-run': true });
  expect(planned.writes).toEqual([]);
  expect(listed(planned, 'deleted')).toEqual(SURPLUS);

  const result = await sync(PRUNE);
  expect(listed(result, 'deleted')).toEqual(SURPLUS);
  expect(result.writes.filter(({ refusal }) => refusal)).toEqual([]);
  expect(differences(destination.view(), source.view())).toEqual([]);
  expect(result.summary.match(/^###.*/m)[0]).toMatch(/delet/i);
});

test('a whole space is pruned in an order that the server accepts, down to its built-ins', async () => {
  const { source, destination, sync } = await scenario();
  buildShop(destination);
  destination.remove('targets', 'warehouse-kiosk');
  const kinds = [
    ...['environments', 'lifecycles', 'project-groups', 'tag-sets', 'feeds', 'accounts', 'git-credentials', 'proxies'],
    ...['certificates', 'machine-policies', 'worker-pools', 'workers', 'targets', 'step-templates', 'script-modules'],
    ...['variable-sets', 'teams', 'tenants', 'projects', 'subscriptions'],
  ];

  const result = await sync({
    ...PRUNE,
    'max-deletes': 200,
    include: Object.fromEntries(kinds.map((kind) => [kind, 'all'])),
  });

  expect(result.writes.filter(({ refusal }) => refusal).map(({ refusal }) => refusal)).toEqual([]);
  expect(differences(destination.view(), source.view(), { ignore: /^(packages|buildInformation)$/ })).toEqual([]);
});

test('prune stays within the selection', async () => {
  const { source, destination, sync } = await scenario();
  buildSurplus(source, destination);
  destination.environments('Temp 1', 'Temp keep');
  destination.feed('Outside');
  source.project('Api');
  destination.project('Api', { channels: ['Beta'], variables: { Stale: 'x', 'Local.Port': '80' } });

  const result = await sync({
    ...PRUNE,
    include: { environments: 'Te*', projects: 'Api' },
    exclude: { environments: '*keep', variables: 'Local.*', channels: 'all' },
  });

  expect(listed(result, 'deleted')).toEqual(['Api/variables/Stale', 'environments/Temp 1']);
  expect(deletes(result)).toHaveLength(1);
  expect(variableLines(destination.view().projects.Api)).toEqual(['Local.Port=80']);
  expect(variableLines(destination.view().projects.Web)).toHaveLength(2);
});

test('one deletion beyond max-deletes stops them all, parts included', async () => {
  const { source, destination, run, sync } = await scenario();
  buildSurplus(source, destination);
  const before = destination.view();

  for (const policy of ['stop', 'continue']) {
    const result = await run({ ...PRUNE, 'max-deletes': SURPLUS.length - 1, 'on-plan-error': policy });
    expect(result.exitCode).toBe(1);
    expect(complaints(result)).toMatch(
      new RegExp(`${SURPLUS.length}.*max-deletes|max-deletes.*${SURPLUS.length}`, 's'),
    );
    expect(result.outputs.deleted).toBe('0');
    expect(destination.view()).toEqual(before);
  }

  expect(listed(await sync({ ...PRUNE, 'max-deletes': SURPLUS.length }), 'deleted')).toEqual(SURPLUS);
});

test('max-deletes is 20 unless it is set', async () => {
  const { destination, run } = await scenario();
  destination.environments(...Array.from({ length: 21 }, (_, at) => `Old ${at}`));

  expect((await run(PRUNE)).writes).toEqual([]);
  destination.remove('environments', 'Old 0');
  expect(deletes(await run(PRUNE))).toHaveLength(20);
});

test.each([
  ['a kind is forbidden', (source) => source.server.account.deny('AccountView')],
  [
    'a permission reaches only some environments',
    (source) => source.server.account.restrict('VariableView', { environments: source.ids('environments', ['Test']) }),
  ],
  [
    'a permission reaches only some projects',
    (source) => source.server.account.restrict('ProjectView', { projects: source.ids('projects', ['Web']) }),
  ],
  [
    "one project's repository cannot be reached",
    (source) => {
      source.project('Api', { git: true });
      source.server.fail(/^GET .*main\/deploymentprocesses/, { status: 400, times: 99 });
    },
  ],
])('nothing at all is deleted when the source is read only in part: %s', async (_, hinder) => {
  const { source, destination, run } = await scenario();
  buildSurplus(source, destination);
  hinder(source);

  const result = await run({ ...PRUNE, 'on-plan-error': 'continue' });

  expect(deletes(result)).toEqual([]);
  expect(listed(result, 'deleted')).toEqual([]);
  expect(variableLines(destination.view().variableSets.Shared)).toEqual(['Stale=x']);
  expect(result.summary).toMatch(/prune|delet/i);
});

test('a project or tenant goes only when include names its kind, and until then keeps what it uses', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.project('Web');
    space.tenant('Acme');
  }
  destination.environments('Old', 'Unused');
  destination.lifecycle('Legacy', { phases: ['Old'] });
  destination.project('Retired', { lifecycle: 'Legacy', steps: ['Deploy'], variables: { Key: secret('k'), A: '1' } });
  destination.tenant('Gone', { projects: { Retired: ['Old'] } });
  const before = destination.view().projects.Retired;

  const first = await sync(PRUNE);
  expect(listed(first, 'deleted')).toEqual(['environments/Unused']);
  expect(reasonFor(first, 'Retired')).toMatch(/history.*include/);
  expect(reasonFor(first, 'Gone')).toContain('include');
  expect(reasonFor(first, 'Legacy')).toContain('Retired');
  expect(destination.view().projects.Retired).toEqual(before);

  expect(listed(await sync({ ...PRUNE, include: { tenants: 'all' } }), 'deleted')).toEqual(['tenants/Gone']);
  expect(listed(await sync({ ...PRUNE, include: { projects: 'all' } }), 'deleted')).toEqual(['projects/Retired']);
});

test('built-ins, defaults and polling Tentacles are never deleted, even when they are renamed', async () => {
  const { source, destination, run } = await scenario();
  for (const space of [source, destination]) {
    space.environments('Test');
    space.project('Web');
  }
  destination.target('kiosk', { environments: ['Test'], polling: true });
  destination.workerPool('Default Worker Pool', { Name: 'Pool', Slug: 'pool' });
  destination.machinePolicy('Default Machine Policy', { Name: 'Policy' });
  destination.edit('channels', 'Default', (doc) => Object.assign(doc, { Name: 'Main', Slug: 'main' }), 'Web');

  const result = await run(PRUNE);

  expect(result.exitCode, result.printed).toBe(0);
  expect(deletes(result)).toEqual([]);
  expect(listed(result, 'created')).toEqual([]);
});

test('a sensitive variable is never deleted on its own, and keeps alive what it is scoped to', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps: ['Deploy'] });
  destination.environments('Old');
  destination.project('Web', {
    channels: ['Beta'],
    steps: ['Deploy'],
    runbooks: { Backup: { steps: ['Dump'] } },
    variables: [
      { name: 'ByChannel', value: secret('a'), channels: ['Beta'], environments: ['Old'] },
      { name: 'ByRunbookStep', value: secret('b'), steps: [['Backup', 'Dump']] },
      { name: 'Plain', value: 'x' },
    ],
  });

  const result = await sync(PRUNE);

  const web = destination.view().projects.Web;
  expect(listed(result, 'deleted')).toEqual(['Web/variables/Plain']);
  expect(variableLines(web)).toEqual(['ByChannel=secret(a) [Old; Beta]', 'ByRunbookStep=secret(b) [Dump]']);
  expect(stepNames(web.runbooks.Backup)).toEqual(['Dump']);
  expect(reasonFor(result, 'ByChannel')).toMatch(/secret|sensitive/i);
});

test('what an unselected item still uses stays, and what a mirrored item lets go of is deleted', async () => {
  const { source, destination, sync } = await scenario();
  for (const pool of ['Let go', 'In use']) destination.workerPool(pool);
  source.project('Web', { steps: ['Deploy'] });
  destination.project('Web', { steps: [{ name: 'Deploy', pool: 'Let go' }] });
  destination.project('Local', { steps: [{ name: 'Deploy', pool: 'In use' }] });

  const result = await sync({ ...PRUNE, include: { 'worker-pools': 'all', projects: 'Web' } });

  expect(listed(result, 'deleted')).toEqual(['worker-pools/Let go']);
  expect(reasonFor(result, 'In use')).toContain('Local');
  expect(result.writes.filter(({ refusal }) => refusal)).toEqual([]);
});

test('when a deletion is refused, what the item uses is not deleted either', async () => {
  const { destination, run } = await scenario();
  destination.environments('Old', 'Unused');
  destination.lifecycle('Legacy', { phases: ['Old'] });
  destination.server.fail(/^DELETE .*lifecycles/, { status: 400, body: { ErrorMessage: 'A release uses it.' } });

  const result = await run(PRUNE);

  expect(result.exitCode).toBe(1);
  expect(reasonFor(result, 'Legacy')).toContain('A release uses it.');
  expect(listed(result, 'deleted')).toEqual(['environments/Unused']);
  expect(deletes(result)).toHaveLength(2);
});
