import { elementKey } from '../model/compare.js';
import { asObject, asObjects, asText, type JsonObject, omit } from '../model/json.js';
import { nameKey } from '../model/names.js';
import { nameIn } from '../model/reference.js';
import { labels } from './common-shapes.js';
import { type KindDefinition, permissionsNamed, viewAndEdit } from './definition.js';
import { freeForm, locals, ONCE, refersTo, type Shape } from './form/shape.js';

export const connectionShape: Shape = {
  key: (connection) => elementKey(connection.Project),
  unordered: true,
  additive: true,
  fields: {
    Project: refersTo('projects', 'limit'),
    Environments: { ...refersTo('environments', 'limit'), additive: true },
  },
  defaults: { Environments: [] },
};

// A tenant's document leaves out the projects and environments that the reader may not see.
const alsoView = ['ProjectView', 'EnvironmentView'];

export const tenants: KindDefinition = {
  noun: 'tenant',
  route: 'tenants',
  page: (id) => `tenants/${id}`,
  permissions: { ...permissionsNamed('Tenant', ['tenant']), alsoView },
  shape: {
    fields: {
      Slug: ONCE,
      TenantTags: labels,
      Connections: connectionShape,
      ...locals('ClonedFromTenantId', 'Icon', 'CustomFields'),
    },
    defaults: { TenantTags: [], Connections: [] },
    // Octopus keys the connections by project ID, and a key cannot be a reference.
    read: (tenant) => ({
      ...omit(tenant, ['ProjectEnvironments']),
      Connections: Object.entries(asObject(tenant.ProjectEnvironments)).map(([Project, Environments]) => ({
        Project,
        Environments,
      })),
    }),
    write: (tenant) => ({
      ...omit(tenant, ['Connections']),
      ProjectEnvironments: Object.fromEntries(
        asObjects(tenant.Connections).map(({ Project, Environments }) => [Project, Environments]),
      ),
    }),
  },
};

export const tenantValueKey = (value: JsonObject): string =>
  [
    elementKey(value.Project ?? value.VariableSet),
    nameKey(asText(value.Template)),
    elementKey(value.Environment ?? ''),
  ].join('\t');

/** One template's value in one environment, or in all: the form that both of Octopus's tenant APIs can be read into. */
export const tenantValueShape: Shape = {
  key: tenantValueKey,
  label: (value) =>
    `${nameIn(value.Project ?? value.VariableSet)}/${asText(value.Template)}${value.Environment ? `[Environment=${nameIn(value.Environment)}]` : ''}`,
  unordered: true,
  fields: {
    Project: refersTo('projects', 'limit'),
    VariableSet: refersTo('variable-sets', 'limit'),
    Environment: refersTo('environments', 'limit'),
    Value: freeForm('required'),
  },
};

export const tenantVariables: KindDefinition = {
  noun: 'tenant variable',
  page: () => 'variables',
  permissions: { ...viewAndEdit('VariableView', 'VariableEdit', ['project', 'environment', 'tenant']), alsoView },
  shape: { fields: { Values: tenantValueShape, ...locals('Legacy', 'Scoped') }, defaults: { Values: [] } },
};
