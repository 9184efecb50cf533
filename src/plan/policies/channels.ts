import { isBlank } from '../../model/compare.js';
import { asObjects, type Json, type JsonObject } from '../../model/json.js';
import { isReference } from '../../model/reference.js';
import { projectOf } from '../../model/resource.js';
import { withDefault } from './defaults.js';
import type { Policy } from './policy.js';

export const channels: Policy = {
  ...withDefault,
  isBlankSlate: ({ source, existing, context }) =>
    existing?.role === 'default' && source.owner !== undefined && context.isUnfinished(source.owner),
};

export const channelRules: Policy = {
  /** A rule for a step that the destination lacks restricts nothing, and must not cost the channel its other rules. */
  prepare(body, { source, context, draft }) {
    const isMissing = (step: Json | undefined): boolean =>
      isReference(step) && context.standingOf(step, projectOf(source)).is === 'missing';
    const narrow = (rule: JsonObject): JsonObject[] => {
      const packages = asObjects(rule.ActionPackages);
      const kept = packages.filter(({ DeploymentAction }) => !isMissing(DeploymentAction));
      if (kept.length === packages.length) return [rule];
      draft.report('skipped', {
        reason: 'A version rule names a step that the destination lacks, and was left out for that step.',
      });
      return kept.length > 0
        ? [
            {
              ...rule,
              ActionPackages: kept,
              ...(rule.Actions && { Actions: kept.map(({ DeploymentAction }) => DeploymentAction ?? null) }),
            },
          ]
        : [];
    };
    return { ...body, Rules: asObjects(body.Rules).flatMap(narrow) };
  },
  // Rules are written after their channel, so one that has none counts as still missing them.
  overwrites: ({ existing }) => isBlank(existing?.body),
};
