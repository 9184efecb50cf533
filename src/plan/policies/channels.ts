import { citationsIn } from '../../kinds/step-citations.js';
import { isBlank } from '../../model/compare.js';
import { asObjects, type JsonObject, omit } from '../../model/json.js';
import { nameIn } from '../../model/reference.js';
import { projectOf } from '../../model/resource.js';
import { withDefault } from './defaults.js';
import type { Job, Policy } from './policy.js';

export const channels: Policy = {
  ...withDefault,
  isBlankSlate: ({ source, existing, context }) =>
    existing?.role === 'default' && source.owner !== undefined && context.isUnfinished(source.owner),
};

export const channelRules: Policy = {
  // Replacing the destination's rules by only some of the source's would let through versions that both sides refuse.
  obstacle(job) {
    const lost = asObjects(job.source.body.Rules).flatMap((rule) => lostPackages(rule, job));
    const isIncomplete = lost.length > 0 && !isBlank(job.existing?.body);
    return isIncomplete ? `${describeLoss(lost)} The channel's present rules stay.` : undefined;
  },

  /** A rule for a step that the destination lacks restricts nothing, and must not cost a new channel its other rules. */
  prepare(body, job) {
    const narrow = (rule: JsonObject): JsonObject[] => {
      const lost = lostPackages(rule, job);
      if (lost.length === 0) return [rule];
      job.draft.report('skipped', { reason: describeLoss(lost) });
      const ActionPackages = asObjects(rule.ActionPackages).filter((pointer) => !lost.includes(pointer));
      return ActionPackages.length > 0 ? [{ ...omit(rule, ['Actions']), ActionPackages }] : [];
    };
    return { ...body, Rules: asObjects(body.Rules).flatMap(narrow) };
  },

  // Rules are written after their channel, so one that has none counts as still missing them.
  overwrites: ({ existing }) => isBlank(existing?.body),

  // Rules are saved with their channel's default flag, which another channel may be about to take.
  conclude({ source, context, draft }) {
    if (source.owner) draft.awaits.push(...context.pairing.selected.partsOf(source.owner, 'channels'));
  },
};

/** The step packages that a rule names and the destination will lack. A step that errored is left to fail the rules. */
function lostPackages(rule: JsonObject, { source, context }: Job): JsonObject[] {
  const project = projectOf(source);
  return asObjects(rule.ActionPackages).filter((pointer) =>
    citationsIn(pointer).some((citation) => {
      const step = context.standingOf({ ...citation, package: undefined }, project);
      return step.is === 'missing' || (step.is === 'present' && context.losesPackage(citation, project));
    }),
  );
}

function describeLoss(lost: JsonObject[]): string {
  const steps = lost.map(({ DeploymentAction }) => `step "${nameIn(DeploymentAction)}"`).join(' and ');
  return `A version rule was left out for ${steps}: the destination lacks the step, or the package that the rule names.`;
}
