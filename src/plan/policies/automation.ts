import { BUILT_IN_FEED_TRIGGER } from '../../kinds/triggers.js';
import { partOf } from '../../model/resource.js';
import { isCreated, type Job, needingPackages, type Policy } from './policy.js';

/** A copy that is switched on starts deploying, or notifying, at once. */
function noteDisabled(job: Job): void {
  if (isCreated(job) && job.draft.result?.IsDisabled && !job.source.body.IsDisabled) {
    job.draft.followUp(
      'It was created disabled. Enable it when the destination is ready; later runs leave the switch alone.',
    );
  }
}

export const triggers: Policy = {
  settle: needingPackages,
  asNew: (body, { context }) => (context.rules.newTriggers === 'as-source' ? body : { ...body, IsDisabled: true }),
  conclude(job) {
    const { source, draft } = job;
    if (source.owner && source.role === BUILT_IN_FEED_TRIGGER)
      draft.awaits.push(partOf(source.owner, 'release-settings'));
    else noteDisabled(job);
  },
};

export const subscriptions: Policy = { asNew: (body) => ({ ...body, IsDisabled: true }), conclude: noteDisabled };
