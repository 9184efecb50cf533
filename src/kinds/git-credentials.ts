import { type KindDefinition, viewAndEdit } from './definition.js';

export const gitCredentials: KindDefinition = {
  noun: 'Git credential',
  route: 'git-credentials',
  paged: true,
  page: (id) => `library/gitcredentials/${id}`,
  permissions: viewAndEdit('GitCredentialView', 'GitCredentialEdit'),
  shape: { fields: { Details: { discriminator: 'Type' } } },
};
