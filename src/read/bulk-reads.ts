import { segment } from '../kinds/routes.js';
import { asObjects, asText, type JsonObject, omit } from '../model/json.js';
import { groupBy } from '../model/lists.js';
import type { OctopusClient } from '../octopus/client.js';
import { REFUSED, tolerate } from '../octopus/tolerate.js';
import { Batch } from './batch.js';

/** Servers have refused addresses of about 2,000 characters. */
const LONGEST_ID_LIST = 1500;
/** Up to this many, a request each is cheaper than one for the whole space. */
const FEW = 4;
/** Listing every runbook process, snapshots included, is worth it only while they are at most so many times ours. */
const MOST_ROWS_PER_WANTED = 20;

/** A variable set names every environment, target and role of its space, which would outweigh all else in memory. */
export const withoutScopeValues = (set: JsonObject): JsonObject => omit(set, ['ScopeValues']);

/** Reads by ID in bulk. Whatever these do not return, the caller reads singly. */
export class BulkReads {
  /** Set when most projects are being read, which excuses a route that may answer with everyone's processes. */
  readsMostProjects = false;
  private filtersRunbookProcesses = false;

  readonly variableSets = new Batch((ids) =>
    inChunks(ids, async (chunk) =>
      (await this.client.list(`${this.space}/variables/all`, { ids: chunk.join() })).map(withoutScopeValues),
    ),
  );

  readonly deploymentProcesses = new Batch((ids) =>
    inChunks(ids, (chunk) => this.listByIds('deploymentprocesses', chunk)),
  );

  readonly runbookProcesses = new Batch((ids) => this.readRunbookProcesses(ids));

  readonly legacyTenantVariables = new Batch(async (tenantIds) => {
    const all =
      tenantIds.length > FEW ? await tolerate(REFUSED, this.client.list(`${this.space}/tenantvariables/all`)) : [];
    return new Map(all?.map((document) => [asText(document.TenantId), document]));
  });

  readonly channelsOfProject = new Batch(async (projectIds) => {
    const [only] = projectIds;
    const path = projectIds.length === 1 ? `projects/${segment(only)}/channels` : 'channels/all';
    return groupBy(await this.client.list(`${this.space}/${path}`), (channel) => asText(channel.ProjectId));
  });

  constructor(
    private readonly client: OctopusClient,
    private readonly space: string,
  ) {}

  private listByIds(route: string, ids: string[]): Promise<JsonObject[]> {
    return this.client.list(`${this.space}/${route}`, { ids: ids.join(), take: ids.length });
  }

  /** Some servers ignore `ids` on this route. A page of one row shows which kind this is. */
  private async readRunbookProcesses(ids: string[]): Promise<Map<string, JsonObject>> {
    if (!this.readsMostProjects || ids.length <= FEW) return new Map();
    const path = `${this.space}/runbookProcesses`;
    if (!this.filtersRunbookProcesses) {
      const probe = await tolerate(REFUSED, this.client.get(path, { ids: ids[0], take: 1 }));
      const total = Number(probe?.TotalResults ?? Number.POSITIVE_INFINITY);
      if (total > 1) return indexById(total <= ids.length * MOST_ROWS_PER_WANTED ? await this.client.list(path) : []);
      this.filtersRunbookProcesses = asObjects(probe?.Items).length === 1;
    }
    return inChunks(ids, (chunk) => this.listByIds('runbookProcesses', chunk));
  }
}

const indexById = (documents: JsonObject[]): Map<string, JsonObject> =>
  new Map(documents.map((document) => [asText(document.Id), document]));

async function inChunks(
  ids: string[],
  read: (chunk: string[]) => Promise<JsonObject[]>,
): Promise<Map<string, JsonObject>> {
  const longest = ids.reduce((most, id) => Math.max(most, id.length + 1), 1);
  const size = Math.ceil(LONGEST_ID_LIST / longest);
  const chunks = Array.from({ length: Math.ceil(ids.length / size) }, (_, index) =>
    ids.slice(index * size, (index + 1) * size),
  );
  const answers = await Promise.all(chunks.map((chunk) => tolerate(REFUSED, read(chunk))));
  return indexById(answers.flatMap((documents) => documents ?? []));
}
