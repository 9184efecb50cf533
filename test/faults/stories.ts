import type { Doc } from '../simulator/index.js';
import { differences, type SpaceBuilder, scenario, secret } from '../support/index.js';
import type { Inputs } from '../support/run.js';
import type { ServersOptions } from '../support/servers.js';
import { TABLES } from '../support/space-handle.js';

/** Two spaces and the settings of a run between them. Each is kept small: its tests repeat it many times. */
export interface Story {
  build: (source: SpaceBuilder, destination: SpaceBuilder) => void;
  inputs?: Inputs;
  servers?: ServersOptions;
}

export async function stage({ build, inputs, servers }: Story) {
  const staged = await scenario(servers);
  build(staged.source, staged.destination);
  const withInputs = <T>(start: (all: Inputs, options?: Doc) => T) => {
    return (more: Inputs = {}, options?: Doc) => start({ ...inputs, ...more }, options);
  };
  return { ...staged, run: withInputs(staged.run), sync: withInputs(staged.sync) };
}

/** The view goes by name, so the rows are counted too: a duplicate would hide behind its twin. */
export function stateOf(builder: SpaceBuilder): Doc {
  const rows = (table: string) => builder.space.table(table).all();
  const view = builder.view();
  return {
    ...view,
    tagSetOrder: Object.keys(view.tagSets),
    rows: Object.fromEntries(Object.values(TABLES).map((table) => [table, rows(table).length])),
  };
}

export const departures = (expected: Doc, builder: SpaceBuilder) =>
  differences(expected, stateOf(builder), { secrets: true });

/** Everything here takes more than one write, or lies on a circle of references. */
export const intoEmptySpace: Story = {
  build(source) {
    source.environment('Live');
    source.scriptModule('Retry', { Description: 'Tries again' });
    source.package('Site', '1.0.0', { build: { BuildNumber: '7' } });
    source.project('Site', {
      Description: 'The site',
      templates: [{ name: 'Login', type: 'UsernamePasswordAccount' }],
    });
    source.edit('channels', 'Default', (channel) => Object.assign(channel, { Name: 'Stable' }), 'Site');
    source.tenant('Acme', { projects: { Site: ['Live'] } });
    source.account('Acme login', { tenants: ['Acme'] });
    source.certificate('acme.example.com', { tenants: ['Acme'] });
    source.tenant('Acme', { values: [{ project: 'Site', name: 'Login', account: 'Acme login' }] });
    source.project('Site', {
      sets: ['Retry'],
      logo: 'site',
      channels: {
        Stable: { rules: [{ steps: ['Deploy'], tag: '^$' }] },
        Beta: { rules: [{ steps: ['Deploy'], tag: '^beta' }] },
      },
      steps: [{ name: 'Deploy', package: 'Site', roles: ['web'], channels: ['Stable', 'Beta'] }],
      runbooks: { Restart: { steps: ['Bounce'] } },
      variables: [
        { name: 'Tls', certificate: 'acme.example.com', steps: ['Deploy'] },
        { name: 'Key', value: secret('source key'), channels: ['Beta'] },
      ],
      versionFrom: 'Deploy',
      autoRelease: { step: 'Deploy', channel: 'Beta' },
      settings: { ReleaseNotesTemplate: 'Notes' },
    });
    source.team('Operators', {
      roles: [
        { role: 'Project deployer', projects: ['Site'], environments: ['Live'] },
        { role: 'Project viewer', tenants: ['Acme'] },
      ],
    });
  },
};

/** What the destination has is its own and must stay, while new items take their places around it. */
export const intoPartlyFilledSpace: Story = {
  servers: { destination: { tenantVariables: 'scoped' } },
  build(source, destination) {
    source.environments('Development', 'Test', 'Production');
    destination.environments('Production', 'Recovery');
    for (const space of [source, destination]) {
      space.variableSet('Profile', { templates: ['Currency'] });
      space.project('Web', { Description: `Web in ${space.name}`, sets: ['Profile'], templates: ['Host'] });
      space.team('Testers', { Description: `Testers in ${space.name}` });
    }
    destination.project('Web', { steps: ['Own step'], variables: { Key: secret('destination key') } });
    destination.tenant('Acme', { projects: { Web: ['Production'] } });
    source.project('Web', {
      steps: [{ name: 'Deploy', package: 'Web', roles: ['web'], channels: ['Beta'], environments: ['Test'] }],
      channels: { Beta: { rules: [{ steps: ['Deploy'], tag: '^beta' }] } },
      variables: { Key: secret('source key'), Colour: 'blue' },
    });
    source.tenant('Acme', {
      projects: { Web: ['Test', 'Production'] },
      values: [
        { project: 'Web', name: 'Host', environments: ['Test'], value: 'test.example.com' },
        { set: 'Profile', name: 'Currency', value: 'EUR' },
      ],
    });
    source.team('Testers', { roles: [{ role: 'Project deployer', environments: ['Test'] }, 'Project viewer'] });
  },
};

// A project is deleted only if `include` names its kind, and then the other kinds have to be named too.
const MIRRORED_KINDS = [
  ...['environments', 'tag-sets', 'accounts', 'certificates', 'git-credentials', 'targets', 'step-templates'],
  ...['script-modules', 'variable-sets', 'packages', 'teams', 'tenants', 'projects'],
];

/** Renames, reorders, replacements, and deletes that have to wait for what still uses them. */
export const mirrorWithPrune: Story = {
  inputs: {
    mode: 'mirror-space',
    prune: true,
    include: Object.fromEntries(MIRRORED_KINDS.map((kind) => [kind, 'all'])),
  },
  build(source, destination) {
    source.environments('Test', 'Production');
    source.environment('Test', { Name: 'Staging', Slug: 'test' });
    destination.environments('Production', 'Old', 'Test');
    for (const space of [source, destination]) {
      space.scriptModule('Log', { script: `echo ${space.name}`, Description: `Logs ${space.name}` });
      space.certificate('web.example.com', { subject: space.name, Notes: space.name });
      space.project('Web', { templates: ['Host'], variables: { Key: secret(`key of ${space.name}`) } });
    }
    source.project('Web', {
      steps: [{ name: 'Deploy', package: 'Web', roles: ['web'] }],
      channels: { Default: { rules: [{ steps: ['Deploy'], range: '[2,)' }] } },
      variables: [{ name: 'Retries', value: '3', steps: ['Deploy'] }],
      versionFrom: 'Deploy',
    });
    source.tenant('Globex', {
      projects: { Web: ['Production'] },
      values: [{ project: 'Web', name: 'Host', value: 'new.example.com' }],
    });
    source.team('Deployers', { roles: [{ role: 'Project deployer', environments: ['Staging'] }, 'Project viewer'] });

    destination.certificate('old.example.com');
    destination.project('Retired');
    destination.project('Web', {
      steps: [{ name: 'Copy', package: 'Web', roles: ['web'], channels: ['Legacy'] }],
      channels: { Default: { rules: [{ steps: ['Copy'], range: '[1,)' }] }, Legacy: {} },
      variables: [{ name: 'Tls', certificate: 'old.example.com', environments: ['Old'], steps: ['Copy'] }],
      versionFrom: 'Copy',
    });
    destination.tenant('Globex', {
      projects: { Web: ['Production', 'Old'] },
      values: [{ project: 'Web', name: 'Host', value: 'old.example.com' }],
    });
    destination.team('Deployers', { roles: [{ role: 'Project lead', environments: ['Old'] }] });
  },
};

/** A mirror that creates, updates, sorts, uploads, installs, commits, replaces, archives and deletes. */
export const everySortOfWrite: Story = {
  inputs: mirrorWithPrune.inputs,
  servers: { auth: 'oidc' },
  build(source, destination) {
    mirrorWithPrune.build(source, destination);
    intoEmptySpace.build(source, destination);
    source.tagSet('Region', ['Europe']);
    source.gitCredential('Manifests');
    source.stepTemplate('Smoke test', { logo: 'smoke' });
    source.communityTemplate('Notify');
    destination.communityTemplate('Notify', { installed: false });
    source.target('web-1', { environments: ['Live'], tags: ['Region/Europe'] });
    source.tenant('Acme', { icon: { id: 'star', color: '#1A77CA' } });
    source.project('Site', { triggers: { Nightly: { runbook: 'Restart', environments: ['Live'] } } });
    source.variableSet('Shared', { variables: { Level: 'Debug' } });
    destination.variableSet('Shared', { variables: { Level: 'Warning', Token: secret('destination token') } });
    source.project('In Git', {
      steps: ['New'],
      variables: { Colour: 'blue' },
      runbooks: { Tidy: { steps: ['Sweep'] } },
    });
    destination.project('In Git', { steps: ['Old'], git: true });
  },
};
