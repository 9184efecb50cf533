import { generateKeyPairSync, type KeyPairKeyObjectResult, randomUUID, sign, verify } from 'node:crypto';
import type { Doc } from './document.js';

export const GITHUB_ISSUER = 'https://token.actions.githubusercontent.com';

// One key, made on first use, signs for every simulated issuer. It stands in for fetching the issuer's key set.
let keys: KeyPairKeyObjectResult | undefined;
function signingKeys() {
  keys ??= generateKeyPairSync('rsa', { modulusLength: 2048 });
  return keys;
}

const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');

/** A signed ID token that lasts five minutes, unless the claims say otherwise. */
export function signIdToken(claims: { iss: string; sub: string; aud: string; exp?: number }): string {
  const now = Math.floor(Date.now() / 1000);
  const payload = { jti: randomUUID(), iat: now, exp: now + 300, ...claims };
  const signed = `${encode({ alg: 'RS256', typ: 'JWT' })}.${encode(payload)}`;
  return `${signed}.${sign('sha256', Buffer.from(signed), signingKeys().privateKey).toString('base64url')}`;
}

/** The claims of a token, if its signature holds. */
export function verifiedClaims(token: string): Doc {
  const [header, payload, signature = ''] = token.split('.');
  const signed = Buffer.from(`${header}.${payload}`);
  if (!verify('sha256', signed, signingKeys().publicKey, Buffer.from(signature, 'base64url'))) return undefined;
  return JSON.parse(Buffer.from(payload, 'base64url').toString());
}
