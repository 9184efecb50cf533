import type { Socket } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { type buildConnector, Client } from 'undici';
import { SettingsError } from '../model/errors.js';
import type { Host } from '../model/host.js';
import { OctopusError } from './errors.js';
import { Fault } from './faults.js';

interface ProxyServer {
  origin: string;
  authorization?: string;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const portOf = (url: URL): string => url.port || (url.protocol === 'https:' ? '443' : '80');

/** The proxy that the environment names for `target`, by the rules that other actions follow. */
export function proxyFor(target: URL, host: Pick<Host, 'env' | 'mask'>): ProxyServer | undefined {
  const { env } = host;
  const name = target.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const value = (env[name.toLowerCase()] || env[name])?.trim();
  if (!value || LOOPBACK.test(target.hostname) || isExempt(target, env.no_proxy || env.NO_PROXY || ''))
    return undefined;

  const address = value.includes('://') ? value : `http://${value}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new SettingsError(`${name} is not the address of an HTTP proxy. Write it as http://proxy.example.com:3128.`);
  }
  const { origin, username, password } = new URL(address);
  if (!username) return { origin };
  const basic = Buffer.from(`${percentDecode(username)}:${percentDecode(password)}`).toString('base64');
  host.mask(basic);
  return { origin, authorization: `Basic ${basic}` };
}

function isExempt(target: URL, noProxy: string): boolean {
  const names = [`.${target.hostname}`, `.${target.hostname}:${portOf(target)}`];
  return noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => entry === '*' || (entry && names.some((name) => name.endsWith(entry.replace(/^(\*?\.)?/, '.')))));
}

/** A socket that leads through the proxy to `target`. */
export async function tunnel(
  proxy: ProxyServer,
  target: URL,
  connect: buildConnector.connector,
  timeoutMs: number,
): Promise<Socket> {
  const authority = `${target.hostname}:${portOf(target)}`;
  const client = new Client(proxy.origin, { connect, headersTimeout: timeoutMs });
  try {
    const headers = { host: authority, 'proxy-authorization': proxy.authorization };
    const { socket, statusCode } = await client.connect({ path: authority, headers });
    if (statusCode === 200) return socket as Socket;
    socket.on('error', () => {}).destroy();
    const problem = `The proxy ${proxy.origin} answered ${statusCode} when asked for ${authority}.`;
    if (statusCode >= 500) throw new Fault('unreachable', `${problem} Check that the proxy can reach that server.`);
    throw new OctopusError(
      `${problem} Check the user and password in the proxy's address, or list the server in NO_PROXY.`,
    );
  } finally {
    await client.destroy();
  }
}
