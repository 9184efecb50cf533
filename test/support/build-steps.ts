import type { Doc } from '../simulator/index.js';
import { allow, defined, ownFields, type Place, type SpaceHandle, type Spec } from './space-handle.js';

const BUILT_IN_FEED = 'Octopus Server (built-in)';
const RELEASES_FEED = 'Octopus Server Releases (built-in)';
const SHORTHANDS = [
  ...['name', 'type', 'script', 'template', 'deploys', 'package', 'packages', 'container', 'properties', 'pool'],
  ...['environments', 'excludedEnvironments', 'channels', 'tags', 'roles', 'actions', 'step'],
];

const expand = (spec: Spec | string): Spec => (typeof spec === 'string' ? { name: spec } : spec);

export const scriptProperties = (script: string) => ({
  'Octopus.Action.Script.ScriptSource': 'Inline',
  'Octopus.Action.Script.Syntax': 'Bash',
  'Octopus.Action.Script.ScriptBody': script,
});

/** A package ID, or `{ id, feed, name }`. Without a name it is the primary package. */
export function packageReference(handle: SpaceHandle, spec: Spec | string): Doc {
  const { id, feed = BUILT_IN_FEED, name = '' } = typeof spec === 'string' ? { id: spec } : spec;
  const FeedId = feed.includes('#{') ? feed : handle.id('feeds', feed);
  return { Name: name, PackageId: id, FeedId, ...(typeof spec === 'object' && ownFields(spec)) };
}

/** Replaces a process's steps. Steps, actions and packages that keep their names keep their IDs. */
export function setSteps(handle: SpaceHandle, project: string, specs: (Spec | string)[], place: Place = {}) {
  handle.editProcess(
    project,
    (process) => {
      keepSnapshot(handle, place.runbook ? 'runbookprocesses' : 'deploymentprocesses', process.Id);
      process.Steps = specs.map((spec) => buildStep(handle, project, expand(spec), process.Steps));
    },
    place,
  );
}

/** Replaces the step of that name, or adds it at the end. */
export function setStep(handle: SpaceHandle, project: string, spec: Spec | string, place: Place = {}) {
  handle.editProcess(
    project,
    ({ Steps }) => {
      const step = buildStep(handle, project, expand(spec), Steps);
      const at = Steps.findIndex(({ Name }) => Name === step.Name);
      Steps[at < 0 ? Steps.length : at] = step;
    },
    place,
  );
}

/** Leaves a frozen copy of a document behind, as a release or a published runbook would. */
export function keepSnapshot({ space }: SpaceHandle, table: string, id: string) {
  const doc = space.table(table).get(id);
  if (doc) space.frozen.add(space.table(table).put({ ...doc, Id: `${id}-s-${doc.Version}-ABCDE` }).Id);
}

const identityIn = (entries: Doc[], name: string) => {
  const { Id, Slug } = entries.find((entry) => entry.Name === name) ?? {};
  return { Id, Slug, Name: name };
};

function buildStep(handle: SpaceHandle, project: string, spec: Spec, before: Doc[]): Doc {
  const oldActions = before.flatMap((step) => step.Actions);
  return {
    ...identityIn(before, spec.name),
    ...spec.step,
    Properties: { ...(spec.roles && { 'Octopus.Action.TargetRoles': spec.roles.join(',') }), ...spec.step?.Properties },
    Actions: (spec.actions ?? [spec]).map((action) =>
      buildAction(handle, project, { roles: spec.roles, ...expand(action) }, oldActions),
    ),
  };
}

function buildAction(handle: SpaceHandle, project: string, spec: Spec, before: Doc[]): Doc {
  allow(spec, ...SHORTHANDS);
  const work = workOf(handle, spec);
  const oldPackages = before.find(({ Name }) => Name === spec.name)?.Packages ?? [];
  const given = [spec.package ?? [], spec.packages ?? []].flat().map((each) => packageReference(handle, each));
  const packages = [...(work.Packages ?? []), ...given];
  return defined({
    ...identityIn(before, spec.name),
    ActionType: spec.type ?? work.ActionType,
    Environments: handle.ids('environments', spec.environments),
    ExcludedEnvironments: handle.ids('environments', spec.excludedEnvironments),
    Channels: handle.ids('channels', spec.channels, project),
    TenantTags: spec.tags,
    WorkerPoolId: spec.pool && handle.id('worker-pools', spec.pool),
    Container: spec.container && { Image: spec.container.image, FeedId: handle.id('feeds', spec.container.feed) },
    Packages: packages.map((each) => ({ ...each, Id: identityIn(oldPackages, each.Name).Id })),
    Properties: { 'Octopus.Action.RunOnServer': `${!spec.roles}`, ...work.Properties, ...spec.properties },
    ...ownFields(spec),
  });
}

/** What the action does: it uses a template, deploys a project or a package, or runs a script. */
function workOf(handle: SpaceHandle, spec: Spec): Doc {
  if (spec.template) {
    const { Id, Version, ActionType, Packages, Properties } = handle.get('step-templates', spec.template);
    const cited = { 'Octopus.Action.Template.Id': Id, 'Octopus.Action.Template.Version': `${Version}` };
    return { ActionType, Packages, Properties: { ...Properties, ...cited } };
  }
  if (spec.deploys) {
    const id = handle.id('projects', spec.deploys);
    return {
      ActionType: 'Octopus.DeployRelease',
      Packages: [packageReference(handle, { id, feed: RELEASES_FEED, AcquisitionLocation: 'NotAcquired' })],
      Properties: { 'Octopus.Action.DeployRelease.ProjectId': id },
    };
  }
  if (!spec.script && spec.package && spec.roles) return { ActionType: 'Octopus.TentaclePackage' };
  if (!spec.script && spec.type && spec.type !== 'Octopus.Script') return {};
  return { ActionType: 'Octopus.Script', Properties: scriptProperties(spec.script ?? `echo ${spec.name}`) };
}
