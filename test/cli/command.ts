import { runCli } from '../support/index.js';

export const flagsOf = (settings) =>
  Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, value]));

/** Runs a command with `--json`, and reads all of its standard output as the report. */
export async function runForReport(words, options = {}) {
  const exit = await runCli([...words, '--json'], options);
  return { ...exit, report: JSON.parse(exit.stdout) };
}
