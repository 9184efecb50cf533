import { defaultByName, type KindDefinition, permissionsNamed } from './definition.js';
import { locals, ONCE } from './form/shape.js';

export const projectGroups: KindDefinition = {
  noun: 'project group',
  route: 'projectgroups',
  page: (id) => `projectGroups/${id}`,
  permissions: permissionsNamed('ProjectGroup'),
  ...defaultByName('Default Project Group'),
  shape: { fields: { Slug: ONCE, ...locals('EnvironmentIds', 'RetentionPolicyId') } },
};
