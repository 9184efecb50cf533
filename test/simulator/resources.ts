import { type Doc, omit, pick, withDefaults } from './document.js';
import { checkReferences, type Reference, referencesAt } from './references.js';
import { demand, invalid } from './refusal.js';
import { type Context, reachOf } from './router.js';
import { settleSecrets } from './secrets.js';
import { slugFor } from './slugs.js';
import { ownerOf } from './store.js';

/** The rules of one kind of resource. */
export interface Kind {
  /** Its route, in lower case. */
  table: string;
  /** What its IDs start with. */
  prefix: string;
  permissions: { view?: string; create: string; edit: string; delete: string };
  /** Fields that a client may leave out. */
  defaults: Doc | ((sent: Doc) => Doc);
  required?: string[];
  /** Fields that the server owns, with their first values. What a client sends for them is ignored. */
  serverFields?: (id: string, context: Context) => Doc;
  /** Those of the server's fields that a PUT does set. */
  editable?: string[];
  /** Fields that are set at creation and ignored afterwards. */
  fixed?: string[];
  hasSlug?: boolean;
  /** Longest name (swagger 2026.1); 200 is assumed where it gives none. `false` for kinds without names. */
  maxName?: number | false;
  sharesNames?: boolean;
  ignoresSpaceId?: boolean;
  pageSize?: number;
  hasAllRoute?: boolean;
  filter?: (row: Doc, query: Context['query']) => boolean;
  references?: Record<string, string>;
  moreReferences?: (doc: Doc, context: Context) => Reference[];
  links?: (doc: Doc, context: Context) => Doc;
  /** Validates and normalises the document, in place, before it is stored. */
  prepare?: (doc: Doc, context: Context, stored?: Doc) => void;
  saved?: (doc: Doc, context: Context, stored?: Doc) => void;
  /** Refuses to delete what is built in. */
  checkDelete?: (doc: Doc, context: Context) => void;
  deleted?: (doc: Doc, context: Context) => void;
}

export const permissionsOf = (noun: string) => ({
  view: `${noun}View`,
  create: `${noun}Create`,
  edit: `${noun}Edit`,
  delete: `${noun}Delete`,
});

export const viewAndEdit = (noun: string) => ({
  view: `${noun}View`,
  create: `${noun}Edit`,
  edit: `${noun}Edit`,
  delete: `${noun}Edit`,
});

export const defaultsOf = (kind: Kind, sent: Doc): Doc =>
  typeof kind.defaults === 'function' ? kind.defaults(sent) : kind.defaults;

export const referencesOf = (kind: Kind, doc: Doc, context: Context): Reference[] => [
  ...referencesAt(doc, kind.references ?? {}),
  ...(kind.moreReferences?.(doc, context) ?? []),
];

export const linksOf = (kind: Kind, doc: Doc, context: Context): Doc => ({
  Self: `${context.base}/${kind.table}/${doc.Id}`,
  ...kind.links?.(doc, context),
});

/** Creates a resource, or replaces the stored one: what a PUT leaves out goes back to its default. */
export function save(context: Context, kind: Kind, sent: Doc, stored?: Doc, newId?: string): Doc {
  const { account, space, store, server } = context;
  account.need(stored ? kind.permissions.edit : kind.permissions.create, reachOf(context, kind.table, stored ?? sent));
  // Unverified.
  demand(
    kind.ignoresSpaceId || (sent.SpaceId ?? space.id) === space.id,
    `The body names ${sent.SpaceId}, not ${space.id}.`,
  );
  demand(!stored || !sent.Id || sent.Id === stored.Id, 'The ID in the body differs from the ID in the route.');
  const Id = stored?.Id ?? newId ?? server.nextId(kind.prefix);
  const owned = kind.serverFields?.(Id, context) ?? {};
  const doc = {
    ...withDefaults(settleSecrets(omit(sent, ['Links', 'ChangeDescription']), stored), defaultsOf(kind, sent)),
    ...(stored ? pick(stored, [...Object.keys(owned), ...(kind.fixed ?? [])]) : owned),
    ...(stored && pick(withDefaults(sent, defaultsOf(kind, sent)), kind.editable ?? [])),
    Id,
    SpaceId: stored ? stored.SpaceId : space.id,
  };
  for (const field of kind.required ?? []) demand(isGiven(doc[field]), `The ${field} field is required.`);
  if (kind.maxName !== false) checkName(context, kind, doc);
  if (kind.hasSlug) doc.Slug = slugFor(store.table(kind.table), doc, stored, kind.table === 'projects');
  const before = stored && referencesOf(kind, stored, context);
  checkReferences(context, doc.ProjectId ?? Id, referencesOf(kind, doc, context), before);
  kind.prepare?.(doc, context, stored);
  store.table(kind.table).put({ ...doc, Links: linksOf(kind, doc, context) });
  kind.saved?.(doc, context, stored);
  return store.table(kind.table).get(Id);
}

// That empty lists are refused, such as a target's roles, is unverified.
const isGiven = (value: Doc) => value !== undefined && value !== null && value.length !== 0;

// Unique for environments, projects, tenants and feeds (OctopusDeploy/Issues#4071); unverified for the rest.
function checkName({ store, server }: Context, kind: Kind, doc: Doc) {
  demand(typeof doc.Name === 'string' && doc.Name.trim(), 'Please provide a name.');
  const limit = kind.maxName || 200;
  demand(doc.Name.length <= limit, `The name must be ${limit} characters or fewer.`);
  const rival = store.table(kind.table).named(doc.Name, ownerOf(doc));
  if (rival && rival.Id !== doc.Id && !kind.sharesNames) {
    throw invalid(`The name '${doc.Name}' is already in use. Please choose another.`, server.options.duplicateStatus);
  }
}
