import type { Doc } from './document.js';

export interface LoggedRequest {
  method: string;
  /** Without the server's sub-path and the query. */
  path: string;
  query: Record<string, string>;
  headers: Record<string, string | string[] | undefined>;
  /** The JSON body, or the name, size and SHA-1 of an uploaded file. */
  body?: Doc;
  /** The API key or bearer token that came with it. */
  credential?: string;
  /** Absent until it is answered, and after a reset or stall. */
  status?: number;
  /** Whether the server carried it out, whatever became of the answer. */
  applied: boolean;
  /** Why the server refused it. */
  refusal?: string;
}

/** A position (1 is the next request), a pattern for `METHOD /path`, or a predicate. */
export type When = number | RegExp | ((request: LoggedRequest) => boolean);

export interface Fault {
  /** Answers with this status instead. */
  status?: number;
  /** By default Octopus's error body. */
  body?: 'html' | 'empty' | object;
  headers?: Record<string, string>;
  retryAfter?: number | string;
  /** `truncate` cuts the connection halfway through the answer. */
  connection?: 'reset' | 'stall' | 'truncate';
  /** Lets the request take effect first, so that only the answer is lost. */
  after?: boolean;
  /** How many requests it hits; 1 by default. */
  times?: number;
}

type Callback = (request: LoggedRequest) => unknown;

interface Rule {
  matches: (request: LoggedRequest) => boolean;
  left: number;
  fault?: Fault;
  before?: Callback;
  after?: Callback;
}

/** What tests have arranged to happen to coming requests. */
export class Faults {
  #rules: Rule[] = [];

  add(when: When, effect: Pick<Rule, 'fault' | 'before' | 'after'>, times = 1) {
    this.#rules.push({ matches: matcher(when), left: times, ...effect });
  }

  clear() {
    this.#rules = [];
  }

  /** Uses up the rules that match. Of several faults, the later ones wait for later requests. */
  take(request: LoggedRequest): Rule[] {
    const matching = this.#rules.filter((rule) => rule.left > 0 && rule.matches(request));
    const first = matching.find((rule) => rule.fault);
    const taken = matching.filter((rule) => !rule.fault || rule === first);
    for (const rule of taken) rule.left--;
    return taken;
  }
}

function matcher(when: When): Rule['matches'] {
  if (typeof when === 'function') return when;
  if (when instanceof RegExp) return ({ method, path }) => when.test(`${method} ${path}`);
  let seen = 0;
  return () => ++seen >= when;
}
