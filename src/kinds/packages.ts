import { asText, type JsonObject, pick } from '../model/json.js';
import { type KindDefinition, viewAndEdit } from './definition.js';

/** The latest version of a package in the built-in feed, named by its package ID. */
export const packages: KindDefinition = {
  noun: 'package',
  route: 'packages',
  paged: true,
  page: () => 'library/builtinrepository',
  permissions: viewAndEdit('FeedView', 'BuiltInFeedPush'),
  shape: {
    read: (row) => ({
      Name: row.PackageId,
      ...pick(row, ['Version', 'FileExtension']),
      Hash: asText(row.Hash).toLowerCase(),
    }),
  },
};

/** Work items are left out: Octopus derives them from the commits. */
const WRITABLE = ['Branch', 'BuildEnvironment', 'BuildNumber', 'BuildUrl', 'VcsType', 'VcsRoot', 'VcsCommitNumber'];

export const buildInformation: KindDefinition = {
  noun: 'build information',
  permissions: viewAndEdit('FeedView', 'BuildInformationPush'),
  shape: {
    fields: { Commits: { bag: true, read: (commit): JsonObject => pick(commit, ['Id', 'Comment']) } },
    read: (row) => pick(row, ['Version', ...WRITABLE, 'Commits']),
  },
};
