import { readFile } from 'node:fs/promises';
import { messageOf, SettingsError, UserError } from '../model/errors.js';
import { asText, isObject, type JsonObject } from '../model/json.js';
import { OctopusError, parseJson } from '../octopus/errors.js';
import { codeOf } from '../octopus/faults.js';
import type { Network, NetworkHost } from '../octopus/network.js';
import { readJson } from '../octopus/reply.js';
import { Sender } from '../octopus/sender.js';

/** Gives a fresh ID token each time, since one lasts only minutes. */
export type IdTokenSource = (audience: string) => Promise<string>;

const NO_PERMISSION = `GitHub gave this job no ID token. Add this to the job, or to the job that calls the reusable workflow:

permissions:
  id-token: write
  contents: read

Pull requests from forks get no ID token, whatever the permissions.`;

const NO_ISSUER =
  'Signing in by OIDC needs an ID token. In GitHub Actions, give the job "permissions: id-token: write". ' +
  'Elsewhere, set id-token-file or SPACESYNC_ID_TOKEN, or use an API key.';

export function chooseIdTokenSource(
  idTokenFile: string | undefined,
  network: Network,
  host: NetworkHost,
): IdTokenSource {
  const {
    SPACESYNC_ID_TOKEN: given,
    ACTIONS_ID_TOKEN_REQUEST_URL: url,
    ACTIONS_ID_TOKEN_REQUEST_TOKEN: key,
  } = host.env;
  const masked = (token: string): string => {
    host.mask(token);
    return token;
  };
  if (idTokenFile) return async () => masked(await readTokenFile(idTokenFile));
  if (given?.trim()) return async () => masked(given.trim());
  if (!url || !key) throw new UserError(host.env.GITHUB_ACTIONS ? NO_PERMISSION : NO_ISSUER);
  host.mask(key);
  return async (audience) => masked(await askGitHub(url, key, audience, network));
}

async function readTokenFile(path: string): Promise<string> {
  if (/^eyJ[\w-]+\.[\w-]+\./.test(path)) {
    throw new SettingsError('id-token-file holds a token, not a path. Put a token in SPACESYNC_ID_TOKEN instead.');
  }
  const content = await readFile(path, 'latin1').catch((error: unknown) => {
    throw new SettingsError(`id-token-file: cannot read "${path}" (${codeOf(error)}). Check the path.`);
  });
  // A token is printable ASCII, so this drops line ends, byte-order marks and the padding of UTF-16 alike.
  const token = content.replace(/[^!-~]/g, '');
  if (!token) throw new SettingsError(`id-token-file: "${path}" is empty. Write the ID token to it before this step.`);
  return token;
}

async function askGitHub(endpoint: string, key: string, audience: string, network: Network): Promise<string> {
  const url = new URL(`${endpoint}${endpoint.includes('?') ? '&' : '?'}audience=${encodeURIComponent(audience)}`);
  const hasToken = (value: unknown): value is JsonObject => isObject(value) && asText(value.value) !== '';
  try {
    const answer = await new Sender(url.origin, network).perform({
      method: 'GET',
      url,
      headers: { accept: 'application/json', authorization: `Bearer ${key}` },
      read: (response, label) => readJson(response, label, hasToken),
      repeatable: true,
    });
    return asText(answer.value);
  } catch (error) {
    if (!(error instanceof OctopusError)) throw error;
    throw new UserError(`GitHub did not issue an ID token. ${messageOf(error)}`);
  }
}

/** The claims of a token, unverified: they are only shown to the user. */
export function claimsOf(idToken: string): JsonObject | undefined {
  const claims = parseJson(Buffer.from(idToken.split('.')[1] ?? '', 'base64url').toString());
  return isObject(claims) ? claims : undefined;
}
