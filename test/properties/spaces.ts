import fc from 'fast-check';

// Both spaces of a pair draw on the same few names, so that they overlap in part.
export const NAMES = {
  environments: ['Development', 'Test', 'Production'],
  tags: ['Region/Europe', 'Region/Asia', 'Ring/Early'],
  tenants: ['Acme', 'Globex'],
  accounts: ['Cloud', 'Storage'],
  certificates: ['Site'],
  feeds: ['Registry'],
  pools: ['Linux'],
  targets: ['web-1', 'web-2'],
  lifecycles: ['Standard'],
  stepTemplates: ['Notify'],
  sets: ['Shared'],
  projects: ['Web', 'Api'],
  channels: ['Beta', 'Hotfix'],
  runbooks: ['Backup'],
  steps: ['Build', 'Deploy', 'Verify'],
  templates: ['Host', 'Token', 'Login'],
  teams: ['Operators'],
};

const { record, constantFrom, boolean } = fc;
const most = (names: string[]) =>
  fc.oneof(fc.shuffledSubarray(names), fc.shuffledSubarray(names, { minLength: names.length }));
const rarely = (arbitrary, otherwise?) => fc.oneof({ arbitrary: fc.constant(otherwise), weight: 3 }, arbitrary);
const scope = (names: string[]) => rarely(fc.subarray(names, { minLength: 1 }), []);
const environments = fc.subarray(NAMES.environments);
const text = constantFrom('one', 'two');

/** Items of distinct names, in any order. */
const named = (names: string[], fields = {}) =>
  fc.uniqueArray(record({ name: constantFrom(...names), ...fields }), {
    selector: ({ name }) => name,
    maxLength: names.length + 2,
  });

const infrastructure = { text, environments, tenants: scope(NAMES.tenants), tags: scope(NAMES.tags) };

const variables = (scopes = {}) =>
  fc.array(
    record({
      name: constantFrom('Db', 'Key'),
      type: constantFrom('text', 'text', 'secret', 'secret', 'account', 'certificate', 'pool'),
      text,
      environments,
      targets: scope(NAMES.targets),
      tags: scope(NAMES.tags),
      ...scopes,
    }),
    { maxLength: 4 },
  );

const steps = named(NAMES.steps, {
  text,
  work: constantFrom('script', 'package', 'template', 'deploys', 'approval', 'children'),
  hasSecret: boolean(),
  pool: rarely(constantFrom(...NAMES.pools)),
  environments: scope(NAMES.environments),
  excludedEnvironments: scope(NAMES.environments),
  channels: scope(NAMES.channels),
  tags: scope(NAMES.tags),
});

const project = {
  text,
  lifecycle: rarely(constantFrom(...NAMES.lifecycles)),
  sets: fc.subarray(NAMES.sets),
  templates: most(NAMES.templates),
  channels: named(NAMES.channels, { text, tags: scope(NAMES.tags), hasRule: boolean() }),
  steps,
  runbooks: named(NAMES.runbooks, { text, environments, steps }),
  variables: variables({
    channels: scope(NAMES.channels),
    steps: scope(NAMES.steps),
    processes: scope([...NAMES.runbooks, ...NAMES.projects]),
  }),
  triggers: named(['Nightly'], { ...infrastructure, action: constantFrom('runbook', 'release', 'machines') }),
  versionsFromPackage: boolean(),
  logo: rarely(text),
  isInGit: rarely(fc.constant(true)),
};

const audience = { environments, projects: scope(NAMES.projects), tenants: scope(NAMES.tenants) };

/** The description of a space. It may mention what it lacks; `buildSpace` leaves that out. */
export const spaces = record({
  environments: most(NAMES.environments),
  tags: most(NAMES.tags),
  feeds: named(NAMES.feeds, { text }),
  pools: most(NAMES.pools),
  lifecycles: named(NAMES.lifecycles, { phases: most(NAMES.environments) }),
  accounts: named(NAMES.accounts, infrastructure),
  certificates: named(NAMES.certificates, infrastructure),
  targets: named(NAMES.targets, infrastructure),
  stepTemplates: named(NAMES.stepTemplates, { text }),
  sets: named(NAMES.sets, { templates: most(NAMES.templates), variables: variables() }),
  projects: named(NAMES.projects, project),
  tenants: named(NAMES.tenants, {
    tags: scope(NAMES.tags),
    connections: named(NAMES.projects, { environments: most(NAMES.environments) }),
    values: named(NAMES.templates, { text, environments, isCommon: boolean() }),
  }),
  teams: named(NAMES.teams, { roles: named(['Project viewer', 'Project deployer'], audience) }),
  subscriptions: named(['Audit'], { ...audience, tags: scope(NAMES.tags) }),
  tenantVariables: constantFrom('legacy', 'scoped'),
});
