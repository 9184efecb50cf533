interface Waiter<Value> {
  id: string;
  resolve(value: Value | undefined): void;
  reject(error: unknown): void;
}

/** Turns many reads by ID into few requests: those that arrive while one is under way all go in the next. */
export class Batch<Value> {
  private waiting: Waiter<Value>[] = [];
  private isRunning = false;

  constructor(private readonly readMany: (ids: string[]) => Promise<ReadonlyMap<string, Value>>) {}

  read(id: string): Promise<Value | undefined> {
    if (!this.isRunning) setImmediate(() => void this.drain());
    this.isRunning = true;
    return new Promise((resolve, reject) => this.waiting.push({ id, resolve, reject }));
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) {
      const waiters = this.waiting.splice(0);
      try {
        const values = await this.readMany([...new Set(waiters.map(({ id }) => id))]);
        for (const { id, resolve } of waiters) resolve(values.get(id));
      } catch (error) {
        for (const { reject } of waiters) reject(error);
      }
    }
    this.isRunning = false;
  }
}
