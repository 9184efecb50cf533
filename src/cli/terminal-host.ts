import type { Host } from '../model/host.js';
import type { RunResult } from '../model/result.js';
import { plainLines, Redactor, renderTerminal } from '../report/index.js';
import { Progress } from './progress.js';

/** What JSON allows in a string, but a terminal or a build agent would act on. */
const UNSAFE_IN_JSON = /(?<=##[a-z]*)\[|[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/gi;

/** A run's view of a terminal. Results go to standard output, and everything else to standard error. */
export class TerminalHost implements Host {
  readonly env = process.env;
  readonly redactor = new Redactor();
  readonly #cancellation = new AbortController();
  readonly signal = this.#cancellation.signal;
  readonly #progress = new Progress(process.stderr, process.env.TERM);

  constructor() {
    // A reader that goes away, such as `head`, must not stop a run between two writes.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  }

  cancel(): void {
    this.#cancellation.abort();
  }

  cancelOnSignals(): void {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => this.cancel());
  }

  mask(secret: string): void {
    this.redactor.add(secret);
  }

  stage(title: string): void {
    this.info(title);
  }

  progress(done: number, total: number): void {
    this.#progress.show(done, total);
  }

  info(message: string): void {
    this.#write(process.stderr, plainLines(this.redactor.text(message)));
  }

  print(text: string): void {
    this.#write(process.stdout, plainLines(this.redactor.text(text)));
  }

  /** Takes a redacted result. */
  printResult(result: RunResult): void {
    const text = renderTerminal(result, { colour: this.#hasColour() });
    if (text) this.#write(process.stdout, `${text}\n`);
  }

  /** Takes a redacted value: redacting the JSON text would miss escaped secrets, and could break the syntax. */
  printJson(value: unknown): void {
    const toEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.#write(process.stdout, JSON.stringify(value, null, 2).replace(UNSAFE_IN_JSON, toEscape));
  }

  /** Requests that nobody waits for could keep the process alive, and exiting at once could cut off a pipe. */
  exit(): void {
    process.stderr.write('', () => process.stdout.write('', () => process.exit()));
  }

  #hasColour(): boolean {
    const { NO_COLOR, FORCE_COLOR, TERM } = this.env;
    if (NO_COLOR) return false;
    return FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : process.stdout.isTTY === true && TERM !== 'dumb';
  }

  #write(stream: NodeJS.WriteStream, text: string): void {
    this.#progress.clear();
    stream.write(`${text}\n`);
  }
}
