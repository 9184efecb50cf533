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

  readonly variableSets = new Batch((ids) =>
    inChunks(ids, async (chunk) =>
      (await this.client.list(`${this.space}/variables/all`, { ids: chunk.join() }, 'ScopeValues')).map(
        withoutScopeValues,
      ),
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

  /** Some servers ignore `ids` on this route, which shows in a total that is larger than what was asked for. */
  private async readRunbookProcesses(ids: string[]): Promise<Map<string, JsonObject>> {
    if (!this.readsMostProjects) return new Map();
    const path = `${this.space}/runbookProcesses`;
    let unfilteredTotal = 0;
    const found = await inChunks(ids, async (chunk) => {
      const page = await this.client.get(path, { ids: chunk.join(), take: chunk.length });
      const [items, total] = [asObjects(page.Items), Number(page.TotalResults)];
      if (total > chunk.length) unfilteredTotal = total;
      return total > chunk.length || total === items.length ? items : this.listByIds('runbookProcesses', chunk);
    });
    const isWorthListing = unfilteredTotal > 0 && unfilteredTotal <= ids.length * MOST_ROWS_PER_WANTED;
    return isWorthListing ? indexById(await this.client.list(path)) : found;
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
