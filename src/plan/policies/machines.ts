import { tentacleMode } from '../../kinds/machines.js';
import { isCreated, type Policy, refused } from './policy.js';

export const workers: Policy = {
  conclude(job) {
    const { relation, destination } = job.context.sides;
    if (!isCreated(job) || relation.sameServer || tentacleMode(job.source.body) !== 'Listening') return;
    const command = `Tentacle configure --trust ${destination.thumbprint ?? "<the destination server's thumbprint>"}`;
    job.draft.followUp(
      `Its Tentacle has to trust the destination server. On its machine, run this and restart the service: ${command}`,
      { command },
    );
  },
};

export const targets: Policy = {
  ...workers,
  settle: (fitted) =>
    fitted.emptied.includes('EnvironmentIds')
      ? refused(
          fitted,
          'skipped',
          'None of its environments is in the destination, and Octopus allows no target without one. Have one copied, or map it with name-map.',
        )
      : fitted,
};
