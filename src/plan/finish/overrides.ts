import { byName } from '../../kinds/form/shape.js';
import { asObjects } from '../../model/json.js';
import { referencesIn } from '../../model/reference.js';
import { addressKey, partOf } from '../../model/resource.js';
import { isSecret } from '../../model/secret.js';
import type { Context } from '../context.js';
import type { Draft } from '../draft.js';

const newSecretsOf = (draft: Draft | undefined): string[] =>
  asObjects(draft?.result?.Variables).flatMap((variable) =>
    isSecret(variable.Value) && variable.Value.address ? byName(variable) : [],
  );

/**
 * A placeholder, once written, looks like any stored secret. Were a run to stop after a set's, the next would refuse
 * the project's of the same name for hiding it. So where both are new, the project's goes first.
 */
export function writeOverridesFirst(context: Context): void {
  for (const draft of context.drafts.values()) {
    const { kind, owner } = draft.address;
    const names = kind === 'variables' && owner ? newSecretsOf(draft) : [];
    if (!owner || names.length === 0) continue;
    for (const { name } of referencesIn(context.resultOf(owner)?.IncludedLibraryVariableSetIds)) {
      const set = context.drafts.get(addressKey(partOf({ kind: 'variable-sets', name }, 'variables')));
      if (newSecretsOf(set).some((secret) => names.includes(secret))) set?.awaits.push(draft.address);
    }
  }
}
