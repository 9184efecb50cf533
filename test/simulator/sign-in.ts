import { randomBytes } from 'node:crypto';
import type { Account } from './account.js';
import type { Doc } from './document.js';
import { verifiedClaims } from './id-tokens.js';
import type { Octopus } from './octopus.js';
import { isOlderThan } from './options.js';
import { invalid, Refusal } from './refusal.js';
import { matchesWildcard } from './wildcard.js';

/** API keys, access tokens and the OIDC token exchange, as OctopusDeploy/login and octopus.com/docs describe them. */
export class SignIn {
  /** Every access token that was issued. */
  readonly tokens = new Map<string, { account: Account; expires: number }>();

  constructor(readonly server: Octopus) {}

  issueToken(account = this.server.account): string {
    const token = `access.${randomBytes(24).toString('base64url')}`;
    this.tokens.set(token, { account, expires: Date.now() + this.server.options.accessTokenSeconds * 1000 });
    return token;
  }

  expireTokens() {
    for (const grant of this.tokens.values()) grant.expires = 0;
  }

  authenticate(apiKey: string | undefined, bearer: string | undefined): Account {
    const grant = this.tokens.get(bearer);
    if (grant && grant.expires > Date.now()) return grant.account;
    const account = this.server.accounts.find((candidate) => candidate.apiKey === apiKey);
    if (account) return account;
    throw new Refusal(
      401,
      'You must be logged in to perform this action. Please provide a valid API key or log in again.',
    );
  }

  exchange(body: Doc): Doc {
    if (body?.grant_type !== 'urn:ietf:params:oauth:grant-type:token-exchange') this.#refuse('Wrong grant_type.');
    if (body.subject_token_type !== 'urn:ietf:params:oauth:token-type:jwt') this.#refuse('Wrong subject_token_type.');
    const claims = verifiedClaims(String(body.subject_token));
    if (!claims) this.#refuse('The subject token is not validly signed.');
    if (claims.exp * 1000 <= Date.now()) this.#refuse('The subject token has expired.');
    const account = this.server.accounts.find(({ serviceAccountId }) => serviceAccountId === body.audience);
    const trusted = account?.identities.some(
      ({ issuer, subject, audience = account.serviceAccountId }) =>
        issuer === claims.iss && audience === claims.aud && matchesWildcard(subject, claims.sub),
    );
    if (!trusted) this.#refuse('Could not find a matching OIDC identity for the service account.');
    return {
      access_token: this.issueToken(account),
      token_type: 'Bearer',
      issued_token_type: 'urn:ietf:params:oauth:token-type:access_token',
      expires_in: String(this.server.options.accessTokenSeconds),
    };
  }

  // Older servers answer with the usual error body. The version at which that changed is unverified.
  #refuse(reason: string): never {
    if (isOlderThan(this.server.options, '2024')) throw invalid(reason);
    throw new Refusal(400, reason, { error: 'invalid_request', error_description: reason });
  }
}
