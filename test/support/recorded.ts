import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fold, omit, pick, withDefaults } from '../simulator/document.js';
import type { Doc } from '../simulator/index.js';
import { kindOf } from '../simulator/kinds/index.js';
import { defaultsOf, linksOf } from '../simulator/resources.js';
import { Secret, VariableSecret } from '../simulator/secrets.js';
import type { SpaceBuilder } from './builder.js';
import { readShared, SHARED } from './shared-data.js';

const RECORDED_SECRET = 'recorded-secret';

/**
 * Stores a document as it is, with its own ID and without validation: for recorded replies, and for states that
 * only old data can be in. Missing fields get their defaults, as an upgrade would give them.
 */
export function loadRaw({ server, space }: SpaceBuilder, table: string, recorded: Doc): Doc {
  const doc = JSON.parse(JSON.stringify({ ...recorded, SpaceId: space.id }), (_key, value) => {
    if (value?.IsSensitive) return { ...value, Value: new VariableSecret(value.Value ?? RECORDED_SECRET) };
    return value?.HasValue ? new Secret(value.NewValue ?? RECORDED_SECRET) : value;
  });
  server.reserveId(doc.Id);
  const kind = kindOf(table);
  if (!kind) return space.table(table).put(doc);
  const context = server.contextOf(space.id);
  const filled = { ...kind.serverFields?.(doc.Id, context), ...withDefaults(doc, defaultsOf(kind, doc)) };
  return space.table(table).put({ ...filled, Links: linksOf(kind, filled, context) });
}

const documentsIn = (...folder: string[]): Doc[] =>
  readdirSync(join(SHARED, ...folder))
    .sort()
    .map((file) => readShared(...folder, file));

/** Loads a recorded 2018.11 server into a space with `idOffset: 0`. Returns the names of its projects. */
export function loadRecordedInstance(builder: SpaceBuilder): string[] {
  const folders = [
    ...['Environments', 'Lifecycles', 'ProjectGroups', 'MachinePolicies', 'Machines', 'LibraryVariableSets'],
    ...['Projects', 'Channels', 'DeploymentProcesses', 'Variables', 'Tenants'],
  ];
  for (const folder of folders) {
    for (const doc of documentsIn('recorded', 'instance-2018.11', folder)) loadRaw(builder, fold(folder), doc);
  }
  return documentsIn('recorded', 'instance-2018.11', 'Projects').map(({ Name }) => Name);
}

/** Adds each exported community template as a custom one, and a project with a step for each. Returns their names. */
export function loadLibraryTemplates(builder: SpaceBuilder, project: string): string[] {
  const builtIn = builder.id('feeds', 'Octopus Server (built-in)');
  const names = documentsIn('step-templates').map((exported) => {
    const Packages = (exported.Packages ?? []).map((each) => ({ ...each, FeedId: each.FeedId ?? builtIn }));
    // An export is not an API reply: its feed is blank or the exporter's own.
    const Properties = omit(exported.Properties, [
      'Octopus.Action.Package.FeedId',
      'Octopus.Action.Package.NuGetFeedId',
    ]);
    const fields = {
      ...pick(exported, ['Description', 'ActionType', 'Parameters', 'GitDependencies']),
      Packages,
      Properties,
    };
    return builder.stepTemplate(exported.Name, fields).Name;
  });
  builder.project(project, { steps: names.map((name) => ({ name, template: name, roles: ['web'] })) });
  return names;
}
