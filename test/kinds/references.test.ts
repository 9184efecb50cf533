import { describe, expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { addEveryReference, propertiesOf } from './references.js';
import { sharedRun } from './shared-run.js';

const STEPS = [
  ...['Install', 'Scopes', 'Container', 'Packages', 'Inputs', 'Release', 'Template', 'Older keys', 'Stop'],
  ...Object.keys(propertiesOf({})),
];
const KINDS = [
  ...['environments', 'lifecycles', 'accounts', 'certificates', 'machinePolicies', 'targets', 'workers'],
  ...['stepTemplates', 'variableSets', 'tenants', 'subscriptions'],
];
const PARTS = ['channels', 'runbooks', 'variables', 'triggers'];

/** Takes the first IDs of each kind, so that a leaked one would be accepted and would name the wrong thing. */
function addDecoys(space) {
  const kinds = ['environment', 'account', 'certificate', 'feed', 'workerPool', 'gitCredential', 'team', 'tenant'];
  for (const add of [...kinds, 'projectGroup', 'lifecycle', 'machinePolicy', 'stepTemplate', 'project', 'user']) {
    for (const name of ['Decoy 1', 'Decoy 2']) space[add](name);
  }
  space.user('operator');
}

describe.for([
  ['another server, whose IDs are equal but mean other things', { destination: { idOffset: 0 } }],
  ['another space of the same server', { sameServer: true }],
] as const)('every reference is translated for %s', ([, options]) => {
  const run = sharedRun(
    (source, destination) => {
      addEveryReference(source);
      addDecoys(destination);
    },
    { 'new-triggers': 'as-source' },
    options,
  );
  const compare = (pick, ignore = /^Decoy|ClonedFromTenantId/) => {
    expect(pick(run.source)).toBeDefined();
    expect(differences(pick(run.source), pick(run.after), { ignore })).toEqual([]);
  };

  test('the run succeeds', () => expect(run.exitCode, run.printed).toBe(0));
  test.for(KINDS)('in %s', (kind) => compare((view) => view[kind]));
  test('in a project', () => compare((view) => view.projects.Web, new RegExp(`^(steps|${PARTS.join('|')})$`)));
  test.for(PARTS)("in a project's %s", (part) => compare((view) => view.projects.Web?.[part]));
  test.for(STEPS)('in a step: %s', (name) =>
    compare((view) => view.projects.Web?.steps.find(({ Name }) => Name === name)),
  );
  test('in two projects that deploy each other', () => compare((view) => view.projects.Other));
  test('in where a project or tenant was cloned from, unless it is dropped', () => {
    expect(run.writes.flatMap(({ body }) => body?.ClonedFromProjectId ?? [])).not.toContain('Projects-1');
    expect(run.writes.flatMap(({ body }) => body?.ClonedFromTenantId ?? [])).not.toContain('Tenants-1');
  });
});

test('clone-projects follows every reference of a project', async () => {
  const { source, destination, sync } = await scenario();
  addEveryReference(source);
  destination.user('operator');

  await sync({ mode: 'clone-projects', projects: 'Web', 'new-triggers': 'as-source' });

  expect(differences(source.view().projects, destination.view().projects)).toEqual([]);
});

test('scripts, expressions and text that merely resembles an ID are left as they are', async () => {
  const { source, destination, sync } = await scenario();
  const { Id } = source.feed('Registry');
  const texts = { Sentence: `see ${Id} here`, Expression: `#{Octopus.Feed[${Id}].Name}`, Longer: `${Id}0` };
  source.project('Web', {
    steps: [
      { name: 'Script', script: Id, properties: texts },
      { name: 'Bound', script: 'run', package: { id: '#{Package}', feed: '#{Feed}' }, WorkerPoolVariable: 'Pool' },
    ],
    variables: texts,
  });

  await sync();

  const [script, bound] = destination
    .call('GET', destination.processRoute('Web'))
    .Steps.map(({ Actions }) => Actions[0]);
  expect(script.Properties).toMatchObject({ ...texts, 'Octopus.Action.Script.ScriptBody': Id });
  expect(bound).toMatchObject({
    Packages: [{ PackageId: '#{Package}', FeedId: '#{Feed}' }],
    WorkerPoolVariable: 'Pool',
  });
  expect(
    destination
      .view()
      .projects.Web.variables.map(({ Value }) => Value)
      .sort(),
  ).toEqual(Object.values(texts).sort());
});
