import type { Doc } from '../document.js';
import type { Reference } from '../references.js';
import { demand } from '../refusal.js';
import { type Kind, permissionsOf } from '../resources.js';
import type { Context } from '../router.js';
import { valuesOf } from '../tenant-values.js';
import { logoLink } from './library.js';

const newlyConnectedUntenanted = (doc: Doc, { space }: Context, stored: Doc): Doc[] =>
  Object.keys(doc.ProjectEnvironments)
    .filter((id) => !stored?.ProjectEnvironments[id])
    .map((id) => space.table('projects').get(id))
    .filter((project) => project.TenantedDeploymentMode === 'Untenanted');

export const tenants: Kind = {
  table: 'tenants',
  prefix: 'Tenants',
  permissions: permissionsOf('Tenant'),
  hasSlug: true,
  defaults: { Description: null, IsDisabled: false, TenantTags: [], ProjectEnvironments: {} },
  serverFields: () => ({ ClonedFromTenantId: null, Icon: null, CustomFields: [] }),
  references: { TenantTags: 'tags' },
  moreReferences: (doc) =>
    Object.entries<string[]>(doc.ProjectEnvironments).flatMap(([project, environments]): Reference[] => [
      ['projects', project],
      ...environments.map((id): Reference => ['environments', id]),
    ]),
  filter: (row, { projectid }) => !projectid || projectid in row.ProjectEnvironments,
  links: (doc, context) => ({
    Variables: `${context.base}/tenants/${doc.Id}/variables`,
    Web: `${context.server.options.subPath}/app#/${doc.SpaceId}/tenants/${doc.Id}`,
    Logo: logoLink('tenants', doc, context),
  }),
  prepare(doc, context, stored) {
    const [untenanted] = newlyConnectedUntenanted(doc, context, stored);
    demand(
      !untenanted || context.server.options.untenantedConnection === 'switch',
      `The project '${untenanted?.Name}' does not allow tenanted deployments.`,
    );
  },
  saved(doc, context, stored) {
    const { space } = context;
    for (const project of newlyConnectedUntenanted(doc, context, stored)) {
      space.table('projects').patch(project.Id, { TenantedDeploymentMode: 'TenantedOrUntenanted' });
    }
    // Removing a connection drops its values for good (OctopusDeploy/Issues#7861).
    const values = space.table('tenantvalues');
    if (values.get(doc.Id)) values.patch(doc.Id, { Values: valuesOf(space, doc) });
  },
  deleted: (doc, { space }) => space.table('tenantvalues').delete(doc.Id),
};
