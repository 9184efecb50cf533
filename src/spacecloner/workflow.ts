import { stringify } from 'yaml';
import { isSecretSetting } from '../settings/masking.js';
import { sameServer, tidyUrl } from '../settings/server-address.js';
import type { Inputs } from './translate.js';

const HEADER = `# The job needs "permissions: id-token: write". Put the ID of a service account that trusts this repository
# in each repository variable that is named below.
`;

const expression = (text: string): string => `\${{ ${text} }}`;

/** The same settings, signing in by OIDC in place of their credentials. */
export function withOidc(inputs: Inputs): Inputs {
  const [source, destination] = ['source', 'destination'].map((side) => tidyUrl(inputs[`${side}-url`] ?? ''));
  const sides = destination && !sameServer(source, destination) ? ['source', 'destination'] : ['source'];
  const accounts = sides
    .filter((side) => !inputs[`${side}-service-account-id`])
    .map((side) => [`${side}-service-account-id`, expression(`vars.OCTOPUS_${side.toUpperCase()}_SERVICE_ACCOUNT_ID`)]);
  // GitHub would evaluate a name that looks like an expression.
  const kept = Object.entries(inputs)
    .filter(([name]) => !isSecretSetting(name))
    .map(([name, value]) => [name, value.replace(/\$\{\{/g, (opening) => expression(`'${opening}'`))]);
  return Object.fromEntries([...kept, ...accounts]);
}

export function renderSteps(runs: readonly Inputs[]): string {
  const steps = runs.map((inputs) => ({ uses: 'spacesync/spacesync@v1', with: inputs }));
  return HEADER + stringify(steps, { lineWidth: 0 }).trimEnd();
}
