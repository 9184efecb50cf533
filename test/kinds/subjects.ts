import { type SpaceBuilder, secret } from '../support/index.js';

/**
 * One item of a kind or part, for the shared scenarios. Every part has an owner of its own, and every name is distinct.
 */
export interface Subject {
  kind: string;
  /** Its name in the report. */
  name: string;
  /** Its place in a view. */
  path: string;
  /** Builds it. Two builds differ if their texts do. */
  build(space: SpaceBuilder, text: string): unknown;
  hasSecret?: boolean;
  /** Builds it so that it refers to the `Absent` item of some kind. */
  refer?(space: SpaceBuilder): unknown;
  /** What then becomes of it: required data is an error, a scope is a skip. */
  withoutReference?: 'errored' | 'skipped';
}

export const ABSENT = 'Absent';

const own = (space: SpaceBuilder) => secret(`secret of ${space.name}`);
const required = (refer: Subject['refer']) => ({ refer, withoutReference: 'errored' as const });
const scoped = (refer: Subject['refer']) => ({ refer, withoutReference: 'skipped' as const });
const inAbsent = { environments: [ABSENT] };

function kind(name: string, method: string, specOf, more: Partial<Subject> = {}): Subject {
  const table = name.replace(/-(.)/g, (_all, letter) => letter.toUpperCase());
  const build = (space, text) => space[method](method, specOf(text, space));
  return { kind: name, name: method, path: `${table}/${method}`, build, ...more };
}

const described = (Description: string) => ({ Description });
const withSecret = { hasSecret: true };
const sensitiveTemplate = (space) => [{ name: 'Key', default: own(space) }];

const KINDS: Subject[] = [
  kind('environments', 'environment', described),
  kind(
    'lifecycles',
    'lifecycle',
    (text) => ({ phases: [{ name: text, environments: ['Test'] }] }),
    required((space) => space.lifecycle('lifecycle', { phases: [ABSENT] })),
  ),
  kind('project-groups', 'projectGroup', described),
  kind('tag-sets', 'tagSet', described, { build: (space, text) => space.tagSet('tagSet', ['Tag'], described(text)) }),
  kind('feeds', 'feed', (Username, space) => ({ Username, Password: own(space) }), withSecret),
  kind('accounts', 'account', (Username) => ({ Username, environments: ['Test'] }), {
    ...withSecret,
    ...scoped((space) => space.account('account', inAbsent)),
  }),
  kind(
    'certificates',
    'certificate',
    (Notes) => ({ Notes, environments: ['Test'] }),
    scoped((space) => space.certificate('certificate', inAbsent)),
  ),
  kind('git-credentials', 'gitCredential', described, withSecret),
  kind('proxies', 'proxy', (Username, space) => ({ Username, Password: own(space) }), withSecret),
  kind(
    'machine-policies',
    'machinePolicy',
    described,
    required((space) =>
      space.machinePolicy('machinePolicy', {
        MachineUpdatePolicy: { TentacleUpdateAccountId: space.id('accounts', ABSENT) },
      }),
    ),
  ),
  kind('worker-pools', 'workerPool', described),
  kind(
    'workers',
    'worker',
    (text) => ({
      Endpoint: { CommunicationStyle: 'TentaclePassive', Uri: `https://${text}:10933/`, Thumbprint: 'AB' },
    }),
    required((space) => space.worker('worker', { pools: [ABSENT] })),
  ),
  kind(
    'targets',
    'target',
    (text, space) => ({
      roles: [text],
      environments: ['Test'],
      Endpoint: { CommunicationStyle: 'OfflineDrop', SensitiveVariablesEncryptionPassword: own(space) },
    }),
    { ...withSecret, ...required((space) => space.target('target', { environments: ['Test'], policy: ABSENT })) },
  ),
  kind('step-templates', 'stepTemplate', (script, space) => ({ script, parameters: sensitiveTemplate(space) }), {
    ...withSecret,
    ...required((space) => space.stepTemplate('stepTemplate', { packages: [{ id: 'Tool', feed: ABSENT }] })),
  }),
  kind('script-modules', 'scriptModule', (script) => ({ script })),
  kind(
    'variable-sets',
    'variableSet',
    (Description, space) => ({ Description, templates: sensitiveTemplate(space) }),
    withSecret,
  ),
  kind('packages', 'package', described, {
    path: 'packages/package 1.0.0',
    build: (space, content) => space.package('package', '1.0.0', { content }),
  }),
  kind('teams', 'team', described),
  kind('tenants', 'tenant', described),
  kind('projects', 'project', (Description, space) => ({ Description, templates: sensitiveTemplate(space) }), {
    ...withSecret,
    ...required((space) => space.project('project', { lifecycle: ABSENT })),
  }),
  kind(
    'subscriptions',
    'subscription',
    (WebhookHeaderKey, space) => ({ delivery: { WebhookHeaderKey, WebhookHeaderValue: own(space) } }),
    { ...withSecret, ...scoped((space) => space.subscription('subscription', inAbsent)) },
  ),
];

function projectPart(part: string, name: string, path: string, specOf, more = {}): Subject {
  const build = (space, text) => space.project(part, specOf(text, space));
  return { kind: part, name, path: `projects/${part}/${path}`, build, ...more };
}

const packageStep = (feed?: string) => [{ name: 'Install', package: { id: 'Site', feed }, roles: ['web'] }];
const rule = (tag: string) => ({ Rule: { rules: [{ steps: ['Install'], tag }] } });

const tenantWith = (space: SpaceBuilder, templates, values) => {
  space.project('tenant-variables', { templates });
  space.tenant('tenant-variables', {
    projects: { 'tenant-variables': ['Test'] },
    values: values.map((value) => ({ project: 'tenant-variables', ...value })),
  });
};

const PARTS: Subject[] = [
  projectPart(
    'channels',
    'Channel',
    'channels/Channel',
    (text) => ({ channels: { Channel: described(text) } }),
    required((space) => space.project('channels', { channels: { Channel: { lifecycle: ABSENT } } })),
  ),
  projectPart(
    'channel-rules',
    'Rule',
    'channels/Rule/Rules/0',
    (tag) => ({ steps: packageStep(), channels: rule(tag) }),
    scoped((space) =>
      space.project('channel-rules', { steps: [{ ...packageStep()[0], ...inAbsent }], channels: rule('one') }),
    ),
  ),
  projectPart(
    'runbooks',
    'Runbook',
    'runbooks/Runbook',
    (text) => ({ runbooks: { Runbook: described(text) } }),
    scoped((space) => space.project('runbooks', { runbooks: { Runbook: inAbsent } })),
  ),
  projectPart(
    'steps',
    'Step',
    'steps/0',
    (script, space) => ({ steps: [{ name: 'Step', script, properties: { Password: own(space) } }] }),
    { ...withSecret, ...required((space) => space.project('steps', { steps: [{ name: 'Step', pool: ABSENT }] })) },
  ),
  projectPart(
    'variables',
    'Variable',
    'variables',
    (text, space) => ({ variables: { Variable: text, Secret: own(space) } }),
    {
      ...withSecret,
      ...scoped((space) => space.project('variables', { variables: [{ name: 'Variable', account: ABSENT }] })),
    },
  ),
  projectPart('release-settings', 'release-settings', 'VersioningStrategy', (versionFrom) => ({
    steps: ['one', 'two'].map((name) => ({ ...packageStep()[0], name })),
    versionFrom,
  })),
  projectPart(
    'triggers',
    'Trigger',
    'triggers/Trigger',
    (Description, space) => ({
      triggers: { Trigger: { to: 'Test', Description, Filter: { FilterType: 'WebhookFilter', Secret: own(space) } } },
    }),
    { ...withSecret, ...scoped((space) => space.project('triggers', { triggers: { Trigger: inAbsent } })) },
  ),
  projectPart('logos', 'logos', 'logo', (logo) => ({ logo })),
  {
    kind: 'tenant-variables',
    name: 'Value',
    path: 'tenants/tenant-variables/values',
    build: (space, value) =>
      tenantWith(
        space,
        ['Value', { name: 'Hidden', type: 'Sensitive' }],
        [
          { name: 'Value', value },
          { name: 'Hidden', value: own(space) },
        ],
      ),
    ...withSecret,
    ...required((space) =>
      tenantWith(space, [{ name: 'Value', type: 'UsernamePasswordAccount' }], [{ name: 'Value', account: ABSENT }]),
    ),
  },
  {
    kind: 'team-roles',
    name: 'Project viewer',
    path: 'teams/team-roles/roles',
    build: (space, text) => space.team('team-roles', { roles: [{ role: 'Project viewer', environments: [text] }] }),
    ...scoped((space) => space.team('team-roles', { roles: [{ role: 'Project viewer', ...inAbsent }] })),
  },
];

export const SUBJECTS = [...KINDS, ...PARTS];
