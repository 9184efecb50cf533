import * as core from '@actions/core';
import type { Host } from '../model/host.js';
import { formatNumber, plainLine, plainLines, Redactor } from '../report/index.js';

const PROGRESS_INTERVAL_MS = 3_000;

/** A run's view of GitHub's runner: masks, a log with a group per stage, and cancellation. */
export class RunnerHost implements Host {
  readonly env = process.env;
  /** The runner masks the log, but neither files nor comments. */
  readonly redactor = new Redactor();
  readonly #cancellation = new AbortController();
  readonly signal = this.#cancellation.signal;
  #isInStage = false;
  #lastProgressAt = 0;

  cancel(): void {
    this.#cancellation.abort();
  }

  mask(secret: string): void {
    // The runner answers a blank mask with a warning.
    if (secret.trim() === '') return;
    this.redactor.add(secret);
    core.setSecret(secret);
  }

  stage(title: string): void {
    this.endStage();
    core.startGroup(plainLine(this.redactor.text(title)));
    this.#isInStage = true;
    this.#lastProgressAt = Date.now();
  }

  endStage(): void {
    if (this.#isInStage) core.endGroup();
    this.#isInStage = false;
  }

  progress(done: number, total: number): void {
    if (total === 0 || Date.now() - this.#lastProgressAt < PROGRESS_INTERVAL_MS) return;
    this.#lastProgressAt = Date.now();
    core.info(`${formatNumber(done)} of ${formatNumber(total)} (${Math.floor((100 * done) / total)}%)`);
  }

  info(message: string): void {
    core.info(plainLines(this.redactor.text(message)));
  }
}
