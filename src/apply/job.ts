import type { Documents } from '../kinds/documents.js';
import type { Writing } from '../kinds/form/to-wire.js';
import type { JsonObject } from '../model/json.js';
import type { Write } from '../model/plan.js';
import type { OctopusClient } from '../octopus/client.js';

export interface Server {
  client: OctopusClient;
  documents: Documents;
}

/** One write under way against the destination. */
export interface Job extends Server {
  write: Write;
  writing: Writing;
  /** For packages and certificates, whose bytes go straight from one server to the other. */
  source: Server | undefined;
  /** Whether this run created the project or other owner in question, so that nobody else has touched it. */
  isOurs: boolean;
  mask(secret: string): void;
}

/** How a kind is written, where that is not by a plain POST, PUT or DELETE. */
export type Writer = Partial<Record<Write['action'], (job: Job) => Promise<void>>>;

/** A write that turned out to be impossible for a reason that a plan would have reported as a skip. */
export class Skipped extends Error {}

export const COMMIT_MESSAGE = { ChangeDescription: 'Sync with spacesync' };

/** The resource being written, as the source server has it. */
export function sourceOf({ source, write }: Job): { client: OctopusClient; path: string; document: JsonObject } {
  if (!source) throw new Skipped('Files cannot carry it. Copy it from a server, or upload it to the destination.');
  const address = { kind: write.address.kind, name: write.sourceName ?? write.address.name };
  const { routes } = source.documents;
  return { client: source.client, path: routes.document(address), document: routes.require(address) };
}
