import { asText, type JsonObject } from '../model/json.js';
import { type Address, addressKey, type Resource } from '../model/resource.js';

const LONGEST_STEM = 45;

const keyOf = ({ kind, owner }: Address, slug: string): string => addressKey({ kind, owner, name: slug });

/** Different names can give one slug, and Octopus refuses a slug that is taken. */
export class Slugs {
  /** Who has each: planning may come to one resource several times. */
  private readonly holders = new Map<string, string>();

  constructor(existing: readonly Resource[]) {
    for (const resource of existing)
      this.holders.set(keyOf(resource, asText(resource.body.Slug)), addressKey(resource));
  }

  /** The body of a new resource, its slug numbered if need be. */
  claim(address: Address, body: JsonObject): JsonObject {
    const wanted = asText(body.Slug);
    if (!wanted) return body;
    const isTaken = (slug: string): boolean =>
      (this.holders.get(keyOf(address, slug)) ?? addressKey(address)) !== addressKey(address);
    let Slug = wanted;
    for (let number = 2; isTaken(Slug); number++) Slug = `${wanted.slice(0, LONGEST_STEM).replace(/-$/, '')}-${number}`;
    this.holders.set(keyOf(address, Slug), addressKey(address));
    return { ...body, Slug };
  }
}
