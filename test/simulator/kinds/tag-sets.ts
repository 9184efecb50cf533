import { type Doc, firstDuplicate, fold, withDefaults } from '../document.js';
import { demand } from '../refusal.js';
import { type Kind, permissionsOf } from '../resources.js';
import type { Context } from '../router.js';
import { sortedLast } from './environments.js';

export const tagSets: Kind = {
  table: 'tagsets',
  prefix: 'TagSets',
  permissions: { ...permissionsOf('TagSet'), view: undefined },
  defaults: { SortOrder: 0, Description: '', Type: 'MultiSelect', Scopes: ['Tenant'], Tags: [] },
  serverFields: sortedLast('tagsets'),
  editable: ['SortOrder'],
  prepare(doc, context, stored) {
    const before: Doc[] = stored?.Tags ?? [];
    doc.Tags = doc.Tags.map((tag, at) => {
      demand(tag.Name, 'Please provide a name for each tag.');
      // Unverified: a tag keeps its ID, and a new one comes without.
      demand(!tag.Id || before.some(({ Id }) => Id === tag.Id), `The tag '${tag.Id}' was not found in this tag set.`);
      return {
        ...withDefaults(tag, { Color: '#333333', Description: '', SortOrder: at }),
        Id: tag.Id || `${doc.Id}/${context.server.nextId('Tags')}`,
        CanonicalTagName: `${doc.Name}/${tag.Name}`,
      };
    });
    demand(!firstDuplicate(doc.Tags.map((tag) => fold(tag.Name))), 'Tag names must be unique within a tag set.');
    // Unverified.
    for (const old of before.filter(({ Id }) => !doc.Tags.some((tag) => tag.Id === Id))) {
      const used = tagLists(context).some((list) => list.includes(old.CanonicalTagName));
      demand(!used, `The tag '${old.CanonicalTagName}' is in use and cannot be removed.`);
    }
  },
  // Uses are held by tag ID (unverified), so they follow a renamed tag or set.
  saved(doc, context, stored) {
    for (const old of stored?.Tags ?? []) {
      const name = doc.Tags.find(({ Id }) => Id === old.Id)?.CanonicalTagName;
      if (!name || name === old.CanonicalTagName) continue;
      for (const list of tagLists(context).filter((tags) => tags.includes(old.CanonicalTagName))) {
        list[list.indexOf(old.CanonicalTagName)] = name;
      }
    }
  },
};

const TAGGED_TABLES = [
  ...['environments', 'accounts', 'certificates', 'machines', 'tenants', 'projects', 'channels', 'runbooks'],
  ...['projecttriggers', 'subscriptions', 'variables', 'deploymentprocesses', 'runbookprocesses'],
];

/** Every list of tags in the space's documents. */
const tagLists = ({ space }: Context): string[][] =>
  TAGGED_TABLES.flatMap((table) => listsWithin(space.table(table).all()));

const listsWithin = (value: Doc): string[][] =>
  Object.entries<Doc>(value).flatMap(([key, inner]) => {
    if (/Tags?$/.test(key) && Array.isArray(inner)) return [inner];
    return typeof inner === 'object' && inner !== null ? listsWithin(inner) : [];
  });
