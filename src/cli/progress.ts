import { formatNumber } from '../report/index.js';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';
const INTERVAL_MS = { bar: 80, lines: 3_000 };

interface Output {
  isTTY?: boolean;
  write(text: string): unknown;
}

/** A bar that is redrawn in place on a terminal, and a line now and then in a log. */
export class Progress {
  readonly #isBar: boolean;
  #isDrawn = false;
  #shownAt = 0;

  constructor(
    private readonly output: Output,
    terminalType: string | undefined,
  ) {
    this.#isBar = output.isTTY === true && terminalType !== 'dumb';
  }

  show(done: number, total: number): void {
    if (total === 0 || Date.now() - this.#shownAt < INTERVAL_MS[this.#isBar ? 'bar' : 'lines']) return;
    this.#shownAt = Date.now();
    const share = Math.min(done / total, 1);
    const figures = `${formatNumber(done)} of ${formatNumber(total)} (${Math.floor(100 * share)}%)`;
    const bar = '█'.repeat(Math.floor(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
    this.output.write(this.#isBar ? `${CLEAR_LINE}  ${bar} ${figures}` : `  ${figures}\n`);
    this.#isDrawn = this.#isBar;
  }

  /** Makes way for other text. The bar comes back with the next step; a log waits for its interval. */
  clear(): void {
    if (this.#isDrawn) this.output.write(CLEAR_LINE);
    this.#isDrawn = false;
    this.#shownAt = this.#isBar ? 0 : Date.now();
  }
}
