import { elementKey } from '../../model/compare.js';
import { asList } from '../../model/json.js';
import type { Policy } from './policy.js';

export const teams: Policy = {
  /** Taking a member from the space's managers could lock out the people who would mend it, or spacesync itself. */
  amend(after, _whole, { existing }) {
    if (!existing?.role) return after;
    const members = [...asList(existing.body.MemberUserIds), ...asList(after.MemberUserIds)];
    return {
      ...after,
      Name: existing.body.Name,
      MemberUserIds: [...new Map(members.map((member) => [elementKey(member), member])).values()],
    };
  },
};
