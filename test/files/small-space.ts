import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type SpaceBuilder, secret, simulated, temporaryFolder } from '../support/index.js';
import { exported, filesIn } from './folder.js';

export const PROCESS = 'projects/web/process.yaml';
export const VARIABLES = 'projects/web/variables.yaml';
export const PROJECT = 'projects/web/project.yaml';

/** A space whose files are few enough to edit by hand. */
export function buildSmallSpace(space: SpaceBuilder) {
  space.environments('Test', 'Production');
  space.account('Cloud', { environments: ['Production'] });
  space.workerPool('Linux');
  space.variableSet('Shared', { variables: { Region: 'north' } });
  space.project('Web', {
    Description: 'Café Müller – 5 €',
    sets: ['Shared'],
    steps: [
      { name: 'Build', script: 'make clean\n\tmake all\n', pool: 'Linux' },
      { name: 'Seed', script: 'seed', environments: ['Test'] },
    ],
    runbooks: { Backup: { steps: ['Dump'] } },
    variables: [
      { name: 'Debug', value: 'verbose', environments: ['Test'] },
      { name: 'Key', value: secret('the-real-key') },
      { name: 'Timeout', value: 'short' },
    ],
  });
}

let files: Record<string, string> | undefined;

/** A new folder that holds the small space. The export runs once for all the tests of a file. */
export async function smallExport(): Promise<string> {
  if (!files) {
    const space = await simulated();
    buildSmallSpace(space);
    files = filesIn(await exported(space));
  }
  const folder = temporaryFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}
