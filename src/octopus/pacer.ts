import { headerOf, type Response } from './network.js';

/**
 * Follows the server's token bucket, which it describes in the `Octopus-RateLimit` headers, so that requests wait
 * here instead of being refused there. While the bucket holds tokens, nothing waits.
 */
export class Pacer {
  private bucket?: { tokens: number; size: number; tokensPerMs: number; countedAt: number };
  private pausedUntil = 0;
  private sent = 0;
  private unanswered = 0;
  private newestAnswered = 0;

  /** How long to wait before the next request may go. */
  delayMs(): number {
    const now = performance.now();
    const { bucket } = this;
    if (!bucket) return this.pausedUntil - now;
    bucket.tokens = Math.min(bucket.size, bucket.tokens + (now - bucket.countedAt) * bucket.tokensPerMs);
    bucket.countedAt = now;
    return Math.max(this.pausedUntil - now, (1 - bucket.tokens) / bucket.tokensPerMs);
  }

  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, performance.now() + ms);
  }

  /** Spends a token on a request, and learns from its answer. */
  async track(request: () => Promise<Response>): Promise<Response> {
    const number = ++this.sent;
    this.unanswered++;
    if (this.bucket) this.bucket.tokens--;
    const response = await request().finally(() => this.unanswered--);
    // An answer that was overtaken describes the bucket as it used to be.
    if (number > this.newestAnswered) {
      this.newestAnswered = number;
      this.learn(response);
    }
    return response;
  }

  private learn(response: Response): void {
    const policy = headerOf(response, 'octopus-ratelimit-policy');
    if (!policy) return;
    const [size, perMinute] = [parameter(policy, 'l'), parameter(policy, 'rpm')];
    const left = parameter(headerOf(response, 'octopus-ratelimit'), 'r');
    if (!(size >= 1 && perMinute > 0 && left >= 0)) return;
    // The server may not have counted the requests that are still on their way.
    const tokens = left - this.unanswered;
    this.bucket = { tokens, size, tokensPerMs: perMinute / 60_000, countedAt: performance.now() };
  }
}

const parameter = (header: string, name: string): number =>
  Number(new RegExp(`\\b${name}=([\\d.]+)`).exec(header)?.[1]);
