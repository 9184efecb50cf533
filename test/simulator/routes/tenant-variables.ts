import type { Doc } from '../document.js';
import { kindOf } from '../kinds/index.js';
import { demand, notFound } from '../refusal.js';
import { type Context, type Routes, reachOf } from '../router.js';
import { settleSecret } from '../secrets.js';
import {
  concurrencyToken,
  isProjectValue,
  ownersOf,
  saveTenantValues,
  type TenantValue,
  templateOf,
  valueOwner,
  valuesOf,
} from '../tenant-values.js';
import { list, one } from './resources.js';

// Projects that the caller cannot see are left out (OctopusDeploy/Issues#10143).
const maySee = (context: Context, project: Doc) =>
  ['ProjectView', 'VariableView'].every((name) => context.account.may(name, reachOf(context, 'projects', project)));

/** One document that lists every connected project and environment, even when empty (recorded from 2018.11). */
function readLegacy(context: Context, tenant: Doc): Doc {
  const { space, account } = context;
  account.need('VariableView');
  const values = valuesOf(space, tenant);
  const { projects, sets } = ownersOf(space, tenant);
  // This shape cannot express a common value that has a scope (OctopusDeploy/cli#489).
  const slot = (owner: Doc, environment?: string) =>
    Object.fromEntries(
      values
        .filter(({ OwnerId }) => OwnerId === owner.Id)
        .filter(({ EnvironmentIds: ids }) => (environment ? ids.includes(environment) : ids.length === 0))
        .map(({ TemplateId, Value }) => [TemplateId, Value]),
    );
  const ofProject = (project: Doc) => ({
    ProjectId: project.Id,
    ProjectName: project.Name,
    Templates: project.Templates,
    Variables: Object.fromEntries(
      tenant.ProjectEnvironments[project.Id]
        .filter((id) => account.may('VariableView', { environments: [id] }))
        .map((id) => [id, slot(project, id)]),
    ),
  });
  const ofSet = (set: Doc) => ({
    LibraryVariableSetId: set.Id,
    LibraryVariableSetName: set.Name,
    Templates: set.Templates,
    Variables: slot(set),
  });
  return {
    TenantId: tenant.Id,
    TenantName: tenant.Name,
    SpaceId: space.id,
    ProjectVariables: Object.fromEntries(projects.filter((p) => maySee(context, p)).map((p) => [p.Id, ofProject(p)])),
    LibraryVariables: Object.fromEntries(sets.map((set) => [set.Id, ofSet(set)])),
    ConcurrencyToken: concurrencyToken(space, tenant),
    Links: { Self: `${context.base}/tenants/${tenant.Id}/variables` },
  };
}

function writeLegacy(context: Context): Doc {
  const { space, body, server } = context;
  const tenant = one(context, 'tenants');
  // OctopusDeploy/cli#489.
  demand(
    server.options.tenantVariables === 'legacy',
    'This route is unavailable now that tenant variables are scoped.',
  );
  const stored = new Map(valuesOf(space, tenant).map((v) => [`${v.OwnerId} ${v.TemplateId} ${v.EnvironmentIds}`, v]));
  const entries = (OwnerId: string, EnvironmentIds: string[], slot: Doc): TenantValue[] =>
    Object.entries(slot ?? {}).map(([TemplateId, sent]) => {
      const before = stored.get(`${OwnerId} ${TemplateId} ${EnvironmentIds}`);
      const Id = before?.Id ?? server.nextId('TenantVariables');
      return { Id, OwnerId, TemplateId, EnvironmentIds, Value: settleSecret(sent, before?.Value) };
    });
  saveTenantValues(context, tenant, [
    ...Object.entries<Doc>(body.LibraryVariables ?? {}).flatMap(([id, set]) => entries(id, [], set.Variables)),
    ...Object.entries<Doc>(body.ProjectVariables ?? {}).flatMap(([id, project]) =>
      Object.entries(project.Variables ?? {}).flatMap(([environment, slot]) => entries(id, [environment], slot)),
    ),
  ]);
  return readLegacy(context, tenant);
}

/** One half of the scoped API. Its entries name their owner as OctopusClients and go-octopusdeploy do. */
function scopedRoutes(segment: string, owner: 'Project' | 'LibraryVariableSet'): Routes {
  const inHalf = (value: TenantValue) => isProjectValue(value) === (owner === 'Project');
  const tenantOf = (context: Context) => {
    if (context.server.options.tenantVariables !== 'scoped') throw notFound(context.path);
    return one(context, 'tenants');
  };
  const read = (context: Context) => {
    const { space, account } = context;
    const tenant = tenantOf(context);
    account.need('VariableView');
    const Variables = valuesOf(space, tenant)
      .filter((value) => inHalf(value) && account.may('VariableView', { environments: value.EnvironmentIds }))
      .filter((value) => !isProjectValue(value) || maySee(context, valueOwner(space, value)))
      .map((value) => ({
        Id: value.Id,
        [`${owner}Id`]: value.OwnerId,
        [`${owner}Name`]: valueOwner(space, value).Name,
        TemplateId: value.TemplateId,
        Template: templateOf(space, value),
        Value: value.Value,
        Scope: { EnvironmentIds: value.EnvironmentIds },
      }));
    return { TenantId: tenant.Id, Variables };
  };
  // What is left out is deleted, and a secret is found by its entry's ID (terraform-provider-octopusdeploy; unverified).
  const write = (context: Context) => {
    const tenant = tenantOf(context);
    const stored = valuesOf(context.space, tenant);
    demand(Array.isArray(context.body.Variables), 'The Variables field is required.');
    const sent = context.body.Variables.map((entry) => {
      const before = stored.find((value) => inHalf(value) && value.Id === entry.Id);
      demand(before || !entry.Id, `The tenant variable '${entry.Id}' was not found.`);
      demand(entry[`${owner}Id`] && entry.Scope, `The ${owner}Id and Scope fields are required.`);
      return {
        Id: entry.Id || context.server.nextId('TenantVariables'),
        OwnerId: entry[`${owner}Id`],
        TemplateId: entry.TemplateId,
        EnvironmentIds: entry.Scope.EnvironmentIds ?? [],
        Value: settleSecret(entry.Value, before?.Value),
      };
    });
    saveTenantValues(context, tenant, [...stored.filter((value) => !inHalf(value)), ...sent]);
    return read(context);
  };
  const path = `~/tenants/:id/${segment}`;
  return { [`GET ${path}`]: read, [`PUT ${path}`]: write, [`POST ${path}`]: write };
}

export const tenantVariableRoutes = (): Routes => ({
  // `projectId` picks tenants; it does not trim their variables (swagger 2026.1).
  'GET ~/tenantvariables/all': (context) =>
    list(context, kindOf('tenants')).map((tenant) => readLegacy(context, tenant)),
  'GET ~/tenants/:id/variables': (context) => readLegacy(context, one(context, 'tenants')),
  'PUT ~/tenants/:id/variables': writeLegacy,
  'POST ~/tenants/:id/variables': writeLegacy,
  ...scopedRoutes('commonvariables', 'LibraryVariableSet'),
  ...scopedRoutes('projectvariables', 'Project'),
});
