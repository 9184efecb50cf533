import { tentacleMode } from '../../kinds/machines.js';
import { asList } from '../../model/json.js';
import { nameIn } from '../../model/reference.js';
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
  settle(fitted, { source }) {
    if (!fitted.emptied.includes('EnvironmentIds')) return fitted;
    const names = asList(source.body.EnvironmentIds).map(nameIn).join(', ');
    const cure = 'Have one copied, or map it with name-map.';
    return refused(
      fitted,
      'skipped',
      `The destination has none of its environments (${names}), and Octopus allows no target without one. ${cure}`,
    );
  },
};
