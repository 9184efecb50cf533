import { appendFile, stat } from 'node:fs/promises';
import type { RunResult } from '../model/result.js';
import { renderSummary } from '../report/index.js';
import { failOnOf, type Publishing } from './publishing.js';

/** GitHub drops a step's summary beyond 1 MiB. The margin is for the runner's own masking, which can lengthen it. */
const MAX_BYTES = 1_000_000;

export async function writeSummary(result: RunResult, publishing: Publishing): Promise<void> {
  const path = publishing.host.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  // Earlier commands of the same step share the file and its limit.
  const used = (await stat(path).catch(() => undefined))?.size ?? 0;
  await appendFile(path, (used > 0 ? '\n' : '') + renderSummary(result, failOnOf(publishing), MAX_BYTES - used));
}
