import { beforeAll, expect, test } from 'vitest';
import { type Doc, isWrite } from '../simulator/index.js';
import { hasSharedData, runAction, type SpaceBuilder } from '../support/index.js';
import { type ServersOptions, startServers } from '../support/servers.js';
import { unknownToSwagger } from '../support/swagger.js';

type Arrange = (source: SpaceBuilder, destination: SpaceBuilder) => unknown;

/**
 * One run for all the tests of a `describe` block, and a test that a second run writes nothing. The result is filled
 * before those tests start, with views of the `source` and of the destination `before` and `after`.
 */
export function sharedRun(arrange: Arrange, inputs = {}, options: ServersOptions = {}): Doc {
  const result: Doc = {};
  beforeAll(async () => {
    const { source, destination, servers, connection, close } = await startServers(options);
    const run = async () => {
      const marks = servers.map(({ requests }) => requests.length);
      const outcome = await runAction({ ...connection, ...inputs });
      const requests = servers.flatMap((server, at) => server.requests.slice(marks[at]));
      return { ...outcome, requests, writes: requests.filter(isWrite) };
    };
    try {
      arrange(source, destination);
      const before = destination.view();
      const first = await run();
      Object.assign(result, first, { source: source.view(), before, after: destination.view(), second: await run() });
    } finally {
      await close();
    }
  });
  test('the server refuses no write, and a second run writes nothing', () => {
    expect(result.writes.flatMap(({ refusal }) => refusal ?? [])).toEqual([]);
    expect(result.second.exitCode, result.second.printed).toBe(result.exitCode);
    expect(result.second.writes.map(({ method, path }) => `${method} ${path}`)).toEqual([]);
    if (hasSharedData) expect(unknownToSwagger(result.requests)).toEqual([]);
  });
  return result;
}
