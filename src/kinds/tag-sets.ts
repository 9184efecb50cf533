import { asObjects, asText } from '../model/json.js';
import { type KindDefinition, permissionsNamed } from './definition.js';
import { byName, locals, ONCE } from './form/shape.js';
import { inSortOrder } from './sort-order.js';

export const tagSets: KindDefinition = {
  noun: 'tag set',
  route: 'tagsets',
  page: (id) => `library/tagsets/${id}`,
  // No permission guards the reading of tag sets.
  permissions: { ...permissionsNamed('TagSet'), view: '' },
  ordered: true,
  shape: {
    fields: { SortOrder: ONCE, Tags: { key: byName, additive: true, fields: locals('CanonicalTagName', 'SortOrder') } },
    defaults: { Tags: [] },
    read: (set) => ({ ...set, Tags: inSortOrder(asObjects(set.Tags)) }),
    write: (set) => ({
      ...set,
      Tags: asObjects(set.Tags).map((tag, index) => ({
        ...tag,
        CanonicalTagName: `${asText(set.Name)}/${asText(tag.Name)}`,
        SortOrder: index,
      })),
    }),
  },
};
