import type { JsonObject } from '../model/json.js';
import type { Resource } from '../model/resource.js';
import { type KindDefinition, viewAndEdit } from './definition.js';
import { ONCE } from './form/shape.js';

/** The IDs that the built-in feeds have in a server's first space. Library templates use them in every space. */
export const BUILT_IN_FEED_IDS: Record<string, string> = {
  BuiltIn: 'feeds-builtin',
  OctopusProject: 'feeds-builtin-releases',
};

// Old servers call the built-in feed a NuGet feed, so the ID counts as well as the type.
const role = (feed: JsonObject): string | undefined =>
  Object.keys(BUILT_IN_FEED_IDS).find((type) => feed.FeedType === type || feed.Id === BUILT_IN_FEED_IDS[type]);

const isBuiltIn = (feed: Resource): boolean => feed.role !== undefined;

export const feeds: KindDefinition = {
  noun: 'feed',
  route: 'feeds',
  page: (id) => `library/feeds/${id}/edit`,
  permissions: viewAndEdit('FeedView', 'FeedEdit'),
  role,
  isBuiltIn,
  isFixed: isBuiltIn,
  uncopyable: (feed) =>
    isBuiltIn(feed)
      ? 'Octopus makes the built-in feeds itself, and the destination shows none of this type.'
      : undefined,
  shape: { discriminator: 'FeedType', fields: { Slug: ONCE, PackageAcquisitionLocationOptions: ONCE } },
};
