import { OctopusError } from './errors.js';
import { Fault } from './faults.js';

/** Tells a server that is down from one that fails some requests, so that a long queue can fail at once. */
export class ServerHealth {
  /** How many requests the server has answered properly. */
  answers = 0;
  private failingSince?: number;
  private probe?: Promise<void>;
  private outage?: OctopusError;

  throwIfDown(): void {
    if (this.outage) throw this.outage;
  }

  noteAnswer(): void {
    this.answers++;
    this.failingSince = undefined;
  }

  /** Notes a fault, and tells for how long there has been nothing else. */
  noteFault(): number {
    this.failingSince ??= performance.now();
    return performance.now() - this.failingSince;
  }

  /** Gives the server up for the rest of the run, unless it answers `ask` or anything else meanwhile. */
  async examine(url: string, ask: () => Promise<unknown>): Promise<void> {
    if (this.outage) return;
    const answersBefore = this.answers;
    this.probe ??= ask()
      .then(
        () => this.noteAnswer(),
        (error: unknown) => {
          if (!(error instanceof Fault) || this.answers > answersBefore) return;
          const message = `${url} has stopped answering, so nothing more was sent. Run again once it is back.`;
          this.outage = new OctopusError(`${message} ${error.message}`, error.status);
        },
      )
      .finally(() => {
        this.probe = undefined;
      });
    await this.probe;
  }
}
