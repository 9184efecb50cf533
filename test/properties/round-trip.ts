import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runAction, type SpaceBuilder, simulated, temporaryFolder } from '../support/index.js';

const filesIn = (folder: string): Record<string, string> =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path), 'utf8')]),
  );

async function runOn(side: string, { server, name }: SpaceBuilder, inputs) {
  const connection = {
    [`${side}-url`]: server.url,
    [`${side}-space`]: name,
    [`${side}-api-key`]: server.account.apiKey,
  };
  const { exitCode, printed } = await runAction({ ...connection, ...inputs });
  expect(exitCode, printed).toBe(0);
}

async function exported(space: SpaceBuilder): Promise<string> {
  const folder = temporaryFolder();
  await runOn('source', space, { mode: 'export', 'export-path': folder });
  return folder;
}

/** Exports a space, copies the files into an empty space, and exports that. Gives the copy and both sets of files. */
export async function roundTrip(space: SpaceBuilder, inputs = {}) {
  const copy = await simulated({ idOffset: 9000, tenantVariables: space.server.options.tenantVariables });
  const folder = await exported(space);
  await runOn('destination', copy, { 'source-path': folder, 'new-triggers': 'as-source', ...inputs });
  return { copy, first: filesIn(folder), second: filesIn(await exported(copy)) };
}
