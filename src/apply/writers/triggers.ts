import { BUILT_IN_FEED_TRIGGER } from '../../kinds/triggers.js';
import { asObject } from '../../model/json.js';
import type { Writer } from '../job.js';
import { STANDARD } from '../standard.js';

export const triggers: Writer = {
  async create(job) {
    const { address, after } = job.write;
    // Switching on automatic release creation may have made this trigger appear by itself.
    const mayExist = asObject(after.Filter).FilterType === BUILT_IN_FEED_TRIGGER;
    const siblings = mayExist ? await job.documents.listParts(address) : [];
    if (!siblings.some(({ Filter }) => asObject(Filter).FilterType === BUILT_IN_FEED_TRIGGER))
      await STANDARD.create(job);
  },
};
