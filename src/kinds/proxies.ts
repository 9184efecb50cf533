import { type KindDefinition, permissionsNamed } from './definition.js';

export const proxies: KindDefinition = {
  noun: 'proxy',
  route: 'proxies',
  page: (id) => `infrastructure/proxies/${id}`,
  permissions: permissionsNamed('Proxy'),
  shape: {},
};
