/** The two ends of a workflow step: inputs in, results out. */
import * as core from '@actions/core';
import type { RunResult } from '../model/result.js';
import { countOutcomes, hasChanges, renderTerminal, verdict } from '../report/index.js';
import { annotate } from './annotations.js';
import { publishToGitHub } from './index.js';
import { failOnOf, type Publishing } from './publishing.js';
import { saveReport } from './report-file.js';
import type { RunnerHost } from './runner-host.js';

/** Untrimmed, because the indentation of a YAML input's first line counts. An empty input is unset. */
export const readInputs = (names: readonly string[]): Publishing['given'] =>
  Object.fromEntries(names.map((name) => [name, core.getInput(name, { trimWhitespace: false }) || undefined]));

/** Hands the result to the runner in every form, files first, and ends the process. */
export async function finishStep(unredacted: RunResult, publishing: Publishing & { host: RunnerHost }): Promise<void> {
  const { host } = publishing;
  const result = host.redactor.result(unredacted);
  const { exitCode, message } = verdict(result, failOnOf(publishing));
  process.exitCode = exitCode === 0 ? core.ExitCode.Success : core.ExitCode.Failure;

  const report = await saveReport(result, publishing);
  const troubles = [...report.warnings, ...(await publishToGitHub(result, publishing))];
  const outputs = {
    ...countOutcomes(result),
    changed: hasChanges(result),
    'plan-digest': result.planDigest,
    'report-path': report.path,
  };
  for (const [name, value] of Object.entries(outputs)) core.setOutput(name, value);

  host.stage('Result');
  core.info(renderTerminal(result, { colour: false }));
  host.endStage();
  const warnings = [...troubles.map((trouble) => host.redactor.text(trouble)), ...result.warnings];
  annotate(result, warnings, exitCode === 0 ? undefined : message);
  if (exitCode === 0) core.info(message);

  // After a cancellation or a timeout, requests that nobody waits for could keep the step alive.
  process.stdout.write('', () => process.exit());
}
