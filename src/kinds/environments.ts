import { labels } from './common-shapes.js';
import { type KindDefinition, permissionsNamed } from './definition.js';
import { ONCE } from './form/shape.js';

export const environments: KindDefinition = {
  noun: 'environment',
  route: 'environments',
  page: (id) => `infrastructure/environments/${id}`,
  permissions: permissionsNamed('Environment', ['environment']),
  ordered: true,
  shape: {
    fields: { Slug: ONCE, SortOrder: ONCE, EnvironmentTags: labels },
    usual: { EnvironmentTags: [], ExtensionSettings: [] },
  },
};
