/** The two ends of a workflow step: inputs in, results out. */
import * as core from '@actions/core';
import { didYouMean } from '../model/names.js';
import type { RunResult } from '../model/result.js';
import { countOutcomes, hasChanges, renderTerminal, verdict } from '../report/index.js';
import { annotate } from './annotations.js';
import { publishToGitHub } from './index.js';
import { failOnOf, type Publishing } from './publishing.js';
import { saveReport } from './report-file.js';
import type { RunnerHost } from './runner-host.js';

/**
 * Untrimmed, because the indentation of a YAML input's first line counts. An empty input is unset.
 * The runner only warns of an input that it does not know, and `dryrun: true` must not lead to a real run. So one that
 * resembles a setting is passed on, to be refused. Any other may just be a variable of the job's.
 */
export function readInputs(names: readonly string[]): Publishing['given'] {
  const typed = Object.keys(process.env).flatMap((variable) => /^INPUT_(.+)$/.exec(variable)?.[1]?.toLowerCase() ?? []);
  const read = [...new Set([...names, ...typed.filter((name) => didYouMean(name, names))])];
  return Object.fromEntries(
    read
      .map((name) => [name, core.getInput(name, { trimWhitespace: false }) || undefined])
      .filter(([, value]) => value),
  );
}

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
