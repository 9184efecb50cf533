import { isWrite } from '../simulator/index.js';
import { runAction } from '../support/index.js';
import { startServers } from '../support/servers.js';
import { TABLES } from '../support/space-handle.js';
import { buildSpace } from './build-space.js';

const ID = /[A-Z][A-Za-z]+-\d+|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;
export const idsIn = (value): string[] => JSON.stringify(value).match(ID) ?? [];

const storedIds = ({ space }) =>
  idsIn(
    [...Object.values(TABLES), 'deploymentprocesses', 'runbookprocesses', 'variables', 'tenantvalues'].map((table) =>
      space.table(table).all(),
    ),
  );

/** Builds both spaces, makes a dry run, a real run and a second run, and keeps all that the laws look at. */
export async function tryOut(pair, inputs, start = runAction) {
  const { source, destination, servers, connection, close } = await startServers({
    source: { tenantVariables: pair.source.tenantVariables },
    destination: { tenantVariables: pair.destination.tenantVariables },
  });
  const run = async (more = {}) => {
    const marks = servers.map(({ requests }) => requests.length);
    const { report, printed } = await start({ ...connection, ...inputs, ...more });
    const writes = servers.flatMap(({ requests }, at) => requests.slice(marks[at])).filter(isWrite);
    return { report, printed, writes };
  };
  try {
    buildSpace(source, pair.source);
    buildSpace(destination, pair.destination);
    const before = destination.view();
    const dry = await run({ 'dry-run': true });
    const real = await run();
    const after = destination.view();
    const second = await run();
    const sourceIds = new Set(storedIds(source));
    return { inputs, source: source.view(), sourceIds, before, after, dry, real, second };
  } finally {
    await close();
  }
}
