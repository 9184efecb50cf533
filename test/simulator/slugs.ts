import type { Doc } from './document.js';
import { demand } from './refusal.js';
import { ownerOf, type Table } from './store.js';

const MAX_SLUG = 50;

/** Lower case with single dashes (swagger 2026.1). How other alphabets fare is unverified. */
const slugify = (name: string) =>
  name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '');

/** The name's slug, numbered until it is free. */
export function freeSlug(name: string, taken: (slug: string) => boolean): string {
  const stem = slugify(slugify(name).slice(0, MAX_SLUG - 4)) || 'item';
  let slug = stem;
  for (let number = 1; taken(slug); number++) slug = `${stem}-${number}`;
  return slug;
}

/**
 * Slugs are unique and never `all` (OctopusDeploy/Issues#9673). Projects whose names give one slug collide
 * (OctopusDeploy/Issues#4042); that other kinds get a number instead is unverified.
 */
export function slugFor(table: Table, doc: Doc, stored: Doc, collides: boolean): string {
  const taken = (slug: string) => slug === 'all' || (table.slugged(slug, ownerOf(doc)) ?? doc).Id !== doc.Id;
  const slug = doc.Slug || stored?.Slug || freeSlug(doc.Name, collides ? () => false : taken);
  demand(slug === slugify(slug) && slug.length <= MAX_SLUG, `The slug '${slug}' is not valid.`);
  demand(!taken(slug), `The slug '${slug}' is already in use. Please choose another.`);
  return slug;
}
