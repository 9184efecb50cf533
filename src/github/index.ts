/** What the command line uses too when it runs in a workflow. Nothing here prints, or loads the toolkit unasked. */
import { messageOf } from '../model/errors.js';
import type { RunResult } from '../model/result.js';
import { postComment } from './comment.js';
import type { Publishing } from './publishing.js';
import { writeSummary } from './summary.js';

/**
 * Writes the job summary and, if asked, the pull request comment. The result must be redacted already.
 * Neither is worth failing a run for, so what goes wrong is returned as warnings, which the caller redacts and prints.
 */
export async function publishToGitHub(result: RunResult, publishing: Publishing): Promise<string[]> {
  const warnings: string[] = [];
  await writeSummary(result, publishing).catch((error) => {
    warnings.push(`The job summary could not be written: ${messageOf(error)}`);
  });
  await postComment(result, publishing).catch((error) => {
    warnings.push(`The pull request comment could not be posted: ${messageOf(error)}`);
  });
  return warnings;
}
