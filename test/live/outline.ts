import type { Doc } from '../simulator/index.js';
import { processOf, variablesOf } from './content.js';
import type { Space } from './space.js';

const COLLECTIONS = [
  ...['environments', 'lifecycles', 'tagsets', 'feeds', 'accounts', 'libraryvariablesets'],
  ...['projects', 'channels', 'runbooks', 'tenants'],
];

const actionsOf = ({ Steps }: Doc): Doc[] => Steps.flatMap((step) => step.Actions);

/**
 * What the scenarios put into a space, read back over HTTP. Each ID becomes the name that it has in this space,
 * so one that leaked from another space stays a bare ID.
 */
export async function outline(space: Space): Promise<Doc> {
  const all: Record<string, Doc[]> = Object.fromEntries(
    await Promise.all(COLLECTIONS.map(async (collection) => [collection, await space.list(collection)])),
  );
  const names = new Map(Object.values(all).flatMap((rows) => rows.map(({ Id, Name }) => [Id, Name])));
  const byName = async (rows: Doc[], show: (row: Doc) => Doc) =>
    Object.fromEntries(await Promise.all(rows.map(async (row) => [row.Name, await show(row)])));

  const steps = async (route: string) =>
    actionsOf(await space.get(route)).map(({ Id, Name, Environments, Channels, Packages, Properties }) => {
      names.set(Id, Name);
      const packages = Packages.map(({ Name, PackageId, FeedId }) => [Name, PackageId, FeedId]);
      return { Name, Environments, Channels, packages, script: Properties['Octopus.Action.Script.ScriptBody'] };
    });
  const variables = async (owner: Doc) =>
    byName((await space.get(variablesOf(owner))).Variables, ({ Type, Value, Scope }) => ({ Type, Value, Scope }));
  const project = async (doc: Doc) => {
    const own = (rows: Doc[]) => rows.filter(({ ProjectId }) => ProjectId === doc.Id);
    for (const { Id, Name } of doc.Templates) names.set(Id, Name);
    return {
      description: doc.Description ?? '',
      lifecycle: doc.LifecycleId,
      sets: doc.IncludedLibraryVariableSetIds,
      templates: doc.Templates.map(({ Name }) => Name),
      steps: await steps(processOf(doc)),
      variables: await variables(doc),
      channels: await byName(own(all.channels), ({ Rules }) => Rules.map((rule) => [rule.Tag, rule.ActionPackages])),
      runbooks: await byName(own(all.runbooks), ({ RunbookProcessId }) =>
        steps(`runbookProcesses/${RunbookProcessId}`),
      ),
    };
  };
  const tenant = async ({ Id, TenantTags, ProjectEnvironments }: Doc) => {
    const { ProjectVariables } = await space.get(`tenants/${Id}/variables`);
    return {
      TenantTags,
      ProjectEnvironments,
      values: Object.values<Doc>(ProjectVariables).map((each) => each.Variables),
    };
  };

  const withIds = {
    environments: all.environments.toSorted((a, b) => a.SortOrder - b.SortOrder).map(({ Name }) => Name),
    lifecycles: await byName(all.lifecycles, ({ Phases }) => Phases.map((phase) => phase.OptionalDeploymentTargets)),
    tagSets: await byName(all.tagsets, ({ Tags }) => Tags.map(({ Name }) => Name)),
    accounts: await byName(all.accounts, (account) => [account.Username, account.EnvironmentIds]),
    variableSets: await byName(all.libraryvariablesets, variables),
    projects: await byName(all.projects, project),
    tenants: await byName(all.tenants, tenant),
  };
  return JSON.parse(
    JSON.stringify(withIds).replace(/"([\w-]+)"/g, (_, text) => JSON.stringify(names.get(text) ?? text)),
  );
}
