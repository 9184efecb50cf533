import { inSortOrder, sortOrderOf } from '../../kinds/sort-order.js';
import { asText, type JsonObject } from '../../model/json.js';
import { weave } from '../../model/lists.js';
import { referencesIn } from '../../model/reference.js';
import type { Writer } from '../job.js';
import { newDocument, post } from '../standard.js';

/** For the kinds that a space keeps in order. */
export const ordered: Writer = {
  /** Some routes honour `SortOrder` and some put a newcomer last. Asking for the last place suits both. */
  create(job) {
    const last = job.documents
      .heldOfKind(job.write.address.kind)
      .reduce((most: number, peer: JsonObject) => Math.max(most, sortOrderOf(peer)), -1);
    return post(job, { ...newDocument(job), SortOrder: last + 1 });
  },

  async sort({ client, documents, write, writing }) {
    const collection = documents.routes.collection(write.address);
    const present = inSortOrder(await client.list(`${collection}/all`)).map(({ Id }) => asText(Id));
    const wanted = referencesIn(write.after).flatMap(
      (reference) => writing.directory.listingOf(reference, writing)?.id ?? [],
    );
    await client.send(
      'PUT',
      `${collection}/sortorder`,
      weave(
        wanted.filter((id) => present.includes(id)),
        present,
      ),
    );
  },
};
