import { type Options, Simulator, startIdTokenEndpoint } from '../simulator/index.js';
import { SpaceBuilder } from './builder.js';
import type { Inputs } from './run.js';

export interface ServersOptions {
  source?: Partial<Options>;
  /** Its IDs start at 5001, unless `idOffset: 0` makes them collide with the source's. */
  destination?: Partial<Options>;
  /** Two spaces on the source's server. */
  sameServer?: boolean;
  auth?: 'api-key' | 'oidc';
}

/** A source and a destination space, and the inputs that sign in to both. */
export async function startServers({
  source = {},
  destination = {},
  sameServer,
  auth = 'api-key',
}: ServersOptions = {}) {
  const first = await Simulator.start({ space: 'Source', ...source });
  const second = sameServer ? first : await Simulator.start({ space: 'Destination', idOffset: 5000, ...destination });
  const servers = [...new Set([first, second])];
  const sides = {
    source: new SpaceBuilder(first),
    destination: new SpaceBuilder(second, sameServer ? first.addSpace(destination.space ?? 'Destination') : undefined),
  };
  const oidc = auth === 'oidc' ? await startIdTokenEndpoint() : undefined;
  if (oidc) for (const { account } of servers) account.identities.push({ issuer: oidc.issuer, subject: oidc.subject });

  const connection: Inputs = {};
  for (const [side, { server, name }] of Object.entries(sides)) {
    connection[`${side}-url`] = server.url;
    connection[`${side}-space`] = name;
    if (oidc) connection[`${side}-service-account-id`] = server.account.serviceAccountId;
    else connection[`${side}-api-key`] = server.account.apiKey;
  }
  const close = () => Promise.all([...servers, oidc].map((each) => each?.close()));
  return { ...sides, servers, oidc, connection, close };
}
