import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { type Doc, Simulator } from '../simulator/index.js';
import { type Inputs, runAction } from '../support/run.js';

/** The server that `OCTOPUS_TEST_URL` names, or else a simulated one. Either is known only by its HTTP API. */
export class Server {
  constructor(
    readonly url: string,
    readonly apiKey: string,
  ) {}

  static async forTest(): Promise<Server> {
    const { OCTOPUS_TEST_URL: url, OCTOPUS_TEST_API_KEY: apiKey } = process.env;
    if (url && apiKey) return new Server(url.replace(/\/+$/, ''), apiKey);
    if (url || apiKey) throw new Error('Set both OCTOPUS_TEST_URL and OCTOPUS_TEST_API_KEY, or neither.');
    const simulator = await Simulator.start();
    onTestFinished(() => simulator.close());
    return new Server(simulator.url, simulator.account.apiKey);
  }

  async request(method: string, route: string, body?: Doc): Promise<Doc> {
    const isJson = body !== undefined && !(body instanceof FormData);
    const response = await fetch(`${this.url}/api/${route}`, {
      method,
      headers: { 'x-octopus-apikey': this.apiKey, ...(isJson && { 'content-type': 'application/json' }) },
      body: isJson ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${route} gave ${response.status}: ${text}`);
    return text ? JSON.parse(text) : undefined;
  }

  /** A space that lasts as long as the current test. Nothing outside such spaces is ever changed. */
  async newSpace(): Promise<Space> {
    const me = await this.request('GET', 'users/me');
    const { Id } = await this.request('POST', 'spaces', {
      // Older servers allow 20 characters.
      Name: `spacesync-${randomBytes(5).toString('hex')}`,
      SpaceManagersTeams: [],
      SpaceManagersTeamMembers: [me.Id],
    });
    onTestFinished(async () => {
      // Only a space whose task queue is stopped can be deleted.
      await this.request('PUT', `spaces/${Id}`, {
        ...(await this.request('GET', `spaces/${Id}`)),
        TaskQueueStopped: true,
      });
      await this.request('DELETE', `spaces/${Id}`);
    });
    const space = new Space(this, Id);
    await space.waitUntilReady();
    return space;
  }

  /** Runs the action and expects success, and that a second run finds nothing to change. */
  async sync(inputs: Inputs) {
    const first = await runAction(inputs);
    expect(first.exitCode, first.printed).toBe(0);
    const second = await runAction(inputs);
    expect([second.exitCode, second.outputs.changed], second.printed).toEqual([0, 'false']);
    return first;
  }
}

export class Space {
  constructor(
    readonly server: Server,
    readonly id: string,
  ) {}

  /** The inputs that make this space one side of a run. */
  as = (side: 'source' | 'destination'): Inputs => ({
    [`${side}-url`]: this.server.url,
    [`${side}-api-key`]: this.server.apiKey,
    [`${side}-space`]: this.id,
  });

  get = (route: string) => this.server.request('GET', `${this.id}/${route}`);
  put = (route: string, body: Doc) => this.server.request('PUT', `${this.id}/${route}`, body);
  post = (route: string, body: Doc) => this.server.request('POST', `${this.id}/${route}`, body);
  delete = (route: string) => this.server.request('DELETE', `${this.id}/${route}`);
  list = async (route: string): Promise<Doc[]> => (await this.get(`${route}?take=1000`)).Items;
  create = (collection: string, body: Doc) => this.post(collection, { SpaceId: this.id, ...body });

  async named(collection: string, name: string): Promise<Doc> {
    const found = (await this.list(collection)).find(({ Name }) => Name === name);
    if (!found) throw new Error(`${this.id} has no "${name}" among its ${collection}.`);
    return found;
  }

  /** Reads a document, lets `change` alter it in place, saves it and reads it again. */
  async edit(route: string, change: (doc: Doc) => unknown): Promise<Doc> {
    const doc = await this.get(route);
    change(doc);
    await this.put(route, doc);
    return this.get(route);
  }

  /** A space that was created moments ago may answer 404, or lack its defaults. */
  async waitUntilReady() {
    for (let tries = 0; tries < 60; tries++) {
      const lifecycles = await this.list('lifecycles').catch(() => []);
      if (lifecycles.length > 0) return;
      await sleep(1000);
    }
    throw new Error(`${this.id} was not ready a minute after it was created.`);
  }
}
