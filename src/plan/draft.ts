import { offeredKeys } from '../kinds/offers.js';
import type { JsonObject } from '../model/json.js';
import { type Entry, type Setback, setBack, type Write } from '../model/plan.js';
import { type Address, addressKey, addressOf, type Resource, subjectOf } from '../model/resource.js';
import type { FollowUp, Item, Subject } from '../model/result.js';
import type { Outcome } from '../model/vocabulary.js';

/** One resource's entry in the plan, while it is being worked out. */
export class Draft implements Entry {
  readonly address: Address;
  items: Item[] = [];
  followUps: FollowUp[] = [];
  writes: Write[] = [];
  /** The body that the destination will have. Absent when the resource will not be there. */
  result?: JsonObject;
  /** What others could have referred to, had it not errored. */
  readonly failedKeys: string[] = [];
  /** Resources whose writes should end before these begin, though nothing here refers to them. */
  readonly awaits: Address[] = [];
  /** Resources that count as unfinished until these writes are done. */
  completes: Address[] = [];

  constructor(
    readonly source: Resource,
    readonly existing: Resource | undefined,
  ) {
    this.address = addressOf(source);
    this.result = existing?.body;
  }

  /** A rename goes by its new name in the report, though the destination still knows it by the old. */
  get subject(): Subject {
    const { Name } = this.result ?? {};
    return subjectOf(typeof Name === 'string' ? { ...this.address, name: Name } : this.address);
  }

  report(outcome: Outcome, details: Partial<Item> = {}): void {
    this.items.push({ ...this.subject, outcome, ...details });
  }

  refuse({ outcome, reason }: Setback, about: Partial<Subject> = {}): void {
    this.report(outcome, { ...about, reason });
  }

  followUp(message: string, details: Partial<FollowUp> = {}): void {
    this.followUps.push({ ...this.subject, message, ...details });
  }

  write(action: Write['action'], before: JsonObject, after: JsonObject): Write {
    const id = `${addressKey(this.address)}\0${action}\0${this.writes.length}`;
    const write = {
      id,
      action,
      address: this.address,
      before,
      after,
      sourceName: this.source.sourceName,
      needs: [],
      follows: [],
    };
    this.writes.push(write);
    return write;
  }

  /** Gives up all that was planned for the resource. */
  abandon(setback: Setback): void {
    const { outcome, reason } = setback;
    this.items = setBack(this.items, setback);
    if (!this.items.some((item) => item.reason === reason)) this.refuse(setback);
    if (outcome === 'errored') this.failedKeys.push(...offeredKeys(this.address, this.source.body));
    [this.writes, this.followUps, this.completes, this.result] = [[], [], [], this.existing?.body];
  }
}
