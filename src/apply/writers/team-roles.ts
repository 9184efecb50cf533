import { segment } from '../../kinds/routes.js';
import { same } from '../../model/compare.js';
import { asObjects, type JsonObject, pick } from '../../model/json.js';
import type { Writer } from '../job.js';
import { revise } from '../standard.js';

export const teamRoles: Writer = {
  update: (job) =>
    revise(job, async ({ current, next }) => {
      const { client, documents, write } = job;
      const { routes } = documents;
      const collection = `${routes.space}/scopeduserroles`;
      const [before, after] = [asObjects(current.Roles), asObjects(next.Roles)];

      for (const role of after.filter((candidate) => !before.includes(candidate))) {
        const body = { ...role, TeamId: routes.require(write.address.owner).Id, SpaceId: routes.facts.spaceId };
        const recover = async (): Promise<JsonObject | undefined> =>
          (await documents.listParts(write.address)).find((found) => same(pick(found, Object.keys(body)), body));
        await (role.Id
          ? client.send('PUT', `${collection}/${segment(role.Id)}`, body)
          : client.send('POST', collection, body, { recover }));
      }
      for (const { Id } of before.filter((role) => !after.some((kept) => kept.Id === role.Id))) {
        await client.send('DELETE', `${collection}/${segment(Id)}`);
      }
    }),
};
