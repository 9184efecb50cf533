import { asObjects, asText, type JsonObject } from '../../model/json.js';
import type { Resource } from '../../model/resource.js';
import { secretsIn } from '../../model/secret.js';
import type { Context } from '../context.js';

/**
 * Octopus drops a tenant's values along with the connection or included set that they hang on. That may take only
 * what `prune` would delete anyway: no secret, and nothing outside the selection.
 */
export function whyValuesStay(
  tenantValues: readonly Resource[],
  isAtStake: (value: JsonObject) => boolean,
  { pairing }: Context,
): string | undefined {
  const holder = tenantValues.find((resource) => {
    const isMirrored = ({ Template }: JsonObject): boolean =>
      pairing.selected.get(resource) !== undefined &&
      pairing.filters.allows('tenant-variables', resource.owner?.name ?? '', asText(Template));
    return asObjects(resource.body.Values).some(
      (value) => isAtStake(value) && (secretsIn(value).length > 0 || !isMirrored(value)),
    );
  });
  return (
    holder && `Removing it could drop secrets or other values of tenant "${holder.owner?.name}": remove it by hand.`
  );
}
