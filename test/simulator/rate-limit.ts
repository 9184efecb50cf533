import type { Options } from './options.js';

/** A token bucket per user. Each request costs one token (octopus.com/docs, rate limiting). */
export class RateLimiter {
  #buckets = new Map<unknown, { tokens: number; at: number }>();

  take(user: unknown, { burst, perMinute }: Options['rateLimit']) {
    const perSecond = perMinute / 60;
    const now = performance.now() / 1000;
    const last = this.#buckets.get(user) ?? { tokens: burst, at: now };
    const available = Math.min(burst, last.tokens + (now - last.at) * perSecond);
    const allowed = available >= 1;
    const tokens = allowed ? available - 1 : available;
    this.#buckets.set(user, { tokens, at: now });
    const headers = {
      'Octopus-RateLimit-Policy': `l=${burst};rpm=${perMinute}`,
      'Octopus-RateLimit': `r=${Math.floor(tokens)};t=${Math.ceil((burst - tokens) / perSecond)}`,
      ...(!allowed && { 'Retry-After': `${Math.ceil((1 - tokens) / perSecond)}` }),
    };
    return { allowed, headers };
  }
}
