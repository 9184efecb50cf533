import { Applier } from '../apply/apply.js';
import { carryOut } from '../apply/carry-out.js';
import type { Server } from '../apply/job.js';
import { withSetback } from '../apply/outcome.js';
import type { Host } from '../model/host.js';
import type { Entry, Plan } from '../model/plan.js';
import type { RunResult } from '../model/result.js';
import type { Settings } from '../model/settings.js';
import type { Relation } from '../model/snapshot.js';
import { essenceOf } from '../plan/essence.js';
import type { Sides } from '../plan/pair/pairing.js';
import { makePlan, type Planning } from '../plan/plan.js';
import { wantedOwners } from '../plan/wanted.js';
import type { LiveSpace } from '../read/live-space.js';
import { digestOf } from './digest.js';
import { holdOn } from './hold.js';
import { withLinks } from './links.js';
import { awaitAll, type Readable } from './reading.js';

interface Ends {
  source: Readable;
  /** The source again, when it is a server. */
  liveSource: LiveSpace | undefined;
  destination: LiveSpace;
  relation: Relation;
}

/** Reads, plans and applies. A dry run is the same, without the last. */
export async function sync(ends: Ends, settings: Settings, host: Host, result: RunResult): Promise<void> {
  const sides = await readSides(ends, settings, host);

  host.stage('Planning');
  const planning: Planning = { sides, rules: settings, isSet: (variable) => Boolean(host.env[variable]) };
  const plan = makePlan(planning);
  const digest = digestOf(essenceOf(plan));
  result.parent = plan.parent;
  result.children = plan.children;
  result.warnings.push(...plan.warnings);

  const hold = await holdOn([...plan.notices, ...plan.entries.flatMap(({ items }) => items)], digest, settings);
  let entries = hold ? plan.entries.map((entry) => withSetback(entry, hold.setback)) : plan.entries;
  if (!hold && !settings.dryRun) entries = await apply(plan, planning, ends, settings, host);

  result.planDigest = await digest;
  const { documents } = ends.destination;
  const linked = entries.map((entry) => withLinks(entry, documents.client.url, documents));
  result.items = [...(hold?.notices ?? []), ...plan.notices, ...linked.flatMap(({ items }) => items)];
  result.followUps = linked.flatMap(({ followUps }) => followUps);
}

/** A project's parts may name another project, whose parts then have to be read as well. */
async function readSides({ source, destination, relation }: Ends, settings: Settings, host: Host): Promise<Sides> {
  const snapshots = (): Sides => ({ source: source.snapshot(), destination: destination.snapshot(), relation });
  for (let sides = snapshots(); ; ) {
    const wanted = wantedOwners(sides, settings);
    const reads = [...source.readAsSource(wanted.source), ...destination.read(wanted.destination)];
    if (!relation.sameServer) reads.push(...destination.readThumbprintFor(wanted.destination));
    if (reads.length === 0) return sides;
    await awaitAll(reads, host);
    sides = snapshots();
    if (settings.mode === 'clone-space' || settings.mode === 'mirror-space') return sides;
  }
}

function apply(
  plan: Plan,
  planning: Planning,
  { liveSource, destination }: Ends,
  settings: Settings,
  host: Host,
): Promise<Entry[]> {
  const count = plan.entries.reduce((sum, { writes }) => sum + writes.length, 0);
  host.stage(count === 0 ? 'Nothing to write' : 'Writing');
  const serverOf = ({ documents }: LiveSpace): Server => ({ client: documents.client, documents });
  const applier = new Applier(serverOf(destination), liveSource && serverOf(liveSource), host, settings.concurrency);
  return carryOut(plan, applier, (failures) => (host.signal.aborted ? undefined : makePlan(planning, failures)));
}
