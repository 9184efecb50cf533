import { runCli } from '../support/index.js';

export const asFlags = (settings) =>
  Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));

/** `spacesync check`, which is all of signing in and nothing else. */
export const runCheck = (settings, { env = {}, ...options } = {}) =>
  runCli(['check', ...asFlags(settings)], { ...options, env: { SPACESYNC_RETRY_DELAY_MS: '1', ...env } });

export const withKey = ({ server, name }, url = server.url) => ({
  'source-url': url,
  'source-space': name,
  'source-api-key': server.account.apiKey,
});

export const withOidc = (space, url = space.server.url) => ({
  ...withKey(space, url),
  'source-api-key': undefined,
  'source-service-account-id': space.server.account.serviceAccountId,
});
