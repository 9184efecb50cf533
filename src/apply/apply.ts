import { documentAddress, placeOf } from '../kinds/documents.js';
import { messageOf } from '../model/errors.js';
import type { Host } from '../model/host.js';
import type { Setback, Write } from '../model/plan.js';
import { addressKey } from '../model/resource.js';
import { PLACEHOLDER, type Secret } from '../model/secret.js';
import { runGraph } from './graph-runner.js';
import { type Job, type Server, Skipped, type Writer } from './job.js';
import { STANDARD } from './standard.js';
import { WRITERS } from './writers/index.js';

/** More writes are under way than requests in flight, so that the reads they begin with can be made in bulk. */
const WRITES_PER_REQUEST = 6;

const BASE64 = /^[A-Za-z0-9+/\s]+={0,2}\s*$/;

const NOT_STARTED: Setback = {
  outcome: 'skipped',
  reason: 'The run was cancelled before this was written. Run again to finish.',
  blocked: true,
};
const INTERRUPTED: Setback = {
  ...NOT_STARTED,
  reason: 'The run was cancelled while this was being written. Run again to finish.',
};

/** Makes writes in the destination. */
export class Applier {
  private readonly created = new Set<string>();

  constructor(
    private readonly destination: Server,
    private readonly source: Server | undefined,
    private readonly host: Host,
    private readonly concurrency: number,
  ) {}

  /** A write that fails takes with it only those that need it. Returns the setbacks, by write. */
  apply(writes: readonly Write[]): Promise<Map<string, Setback>> {
    let done = 0;
    return runGraph(writes, {
      perform: (write) => this.perform(write),
      atOnce: this.concurrency * WRITES_PER_REQUEST,
      onDone: () => this.host.progress(++done, writes.length),
    });
  }

  private async perform(write: Write): Promise<Setback | undefined> {
    if (this.host.signal.aborted) return NOT_STARTED;
    const writer: Writer = { ...STANDARD, ...WRITERS[write.address.kind] };
    try {
      await writer[write.action]?.(this.jobFor(write));
      if (write.action === 'create') this.created.add(addressKey(write.address));
      return undefined;
    } catch (error) {
      if (this.host.signal.aborted) return INTERRUPTED;
      return { outcome: error instanceof Skipped ? 'skipped' : 'errored', reason: messageOf(error) };
    }
  }

  private jobFor(write: Write): Job {
    const { documents } = this.destination;
    const { address } = write;
    const place = placeOf(address);
    const project = place.project === undefined ? undefined : documents.held({ kind: 'projects', name: place.project });
    return {
      ...this.destination,
      write,
      source: this.source,
      isOurs: [documentAddress(address), address.owner].some((own) => own && this.created.has(addressKey(own))),
      mask: (secret) => this.host.mask(secret),
      writing: {
        ...place,
        directory: documents.directory,
        isInGit: project?.IsVersionControlled === true,
        reveal: (secret, encoding) => this.reveal(secret, encoding),
      },
    };
  }

  private reveal({ variable }: Secret, encoding?: 'base64'): string {
    const supplied = variable === undefined ? undefined : this.host.env[variable];
    // A key file may be supplied as it is, or encoded already.
    if (!encoding || (supplied && BASE64.test(supplied) && supplied.replace(/\s/g, '').length % 4 === 0))
      return supplied ?? PLACEHOLDER;
    const encoded = Buffer.from(supplied ?? PLACEHOLDER).toString('base64');
    if (supplied) this.host.mask(encoded);
    return encoded;
  }
}
