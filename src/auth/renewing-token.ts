import type { Headers } from '../octopus/network.js';
import type { Authenticator } from '../octopus/sender.js';
import type { AccessToken } from './token-exchange.js';

interface Token {
  headers: Headers;
  renewAt: number;
  expiresAt: number;
  /** Set on the replacement of a refused token until it has worked. If it is refused too, a third would not help. */
  isOnTrial: boolean;
}

const RENEWAL_MARGIN_MS = 5 * 60_000;

/** An access token that is renewed before it expires and when it is refused. All requests share one renewal. */
export class RenewingToken implements Authenticator {
  private token?: Token;
  private wasRefused = false;
  /** Stays in place when it fails, so that waiting requests do not each try to sign in again. */
  private renewal?: Promise<Token>;

  constructor(private readonly exchange: () => Promise<AccessToken>) {}

  async headers(): Promise<Headers> {
    if (this.token && Date.now() < this.token.renewAt) return this.token.headers;
    this.renewal ??= this.renew();
    return (await this.renewal).headers;
  }

  noteAccepted(headers: Headers): void {
    if (headers === this.token?.headers) this.token.isOnTrial = false;
  }

  noteRefused(headers: Headers): boolean {
    if (headers !== this.token?.headers) return true;
    if (this.token.isOnTrial) return false;
    this.token = undefined;
    this.wasRefused = true;
    return true;
  }

  private async renew(): Promise<Token> {
    const askedAt = Date.now();
    try {
      const { value, lifetimeMs } = await this.exchange();
      const expiresAt = askedAt + lifetimeMs;
      const renewAt = expiresAt - Math.min(RENEWAL_MARGIN_MS, lifetimeMs / 2);
      this.token = { headers: { authorization: `Bearer ${value}` }, renewAt, expiresAt, isOnTrial: this.wasRefused };
    } catch (error) {
      // The run may well end within the time that the old token has left.
      if (!this.token || Date.now() >= this.token.expiresAt) throw error;
      this.token.renewAt = this.token.expiresAt;
    }
    this.wasRefused = false;
    this.renewal = undefined;
    return this.token;
  }
}
