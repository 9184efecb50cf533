/** Which jobs of the reusable workflow run, worked out by GitHub's own expression engine. */
import { data, Evaluator, Lexer, Parser } from '@actions/expressions';
import { expect, it } from 'vitest';
import { reusable } from './workflow-checks.js';

function evaluate(source: string, context, cancelled = false) {
  const { tokens } = new Lexer(source.replace(/^\$\{\{|\}\}$/g, '')).lex();
  const isCancelled = { name: 'cancelled', minArgs: 0, maxArgs: 0, call: () => new data.BooleanData(cancelled) };
  const expression = new Parser(tokens, Object.keys(context), [isCancelled]).parse();
  const values = JSON.parse(JSON.stringify(context), data.reviver);
  const result = new Evaluator(expression, values, new Map([['cancelled', isCancelled]])).evaluate();
  return JSON.parse(JSON.stringify(result, data.replacer));
}

function jobsOf(given, { result = 'success', changed = 'true', digest = 'abc', cancelled = false } = {}) {
  const { plan, sync } = reusable.jobs;
  const inputs = { environment: '', 'dry-run': false, ...given };
  const plans = evaluate(plan.if, { inputs });
  const needs = { plan: plans ? { result, outputs: { changed, 'plan-digest': digest } } : { result: 'skipped' } };
  const jobs = plans ? ['plan'] : [];
  if (!evaluate(sync.if, { inputs, needs }, cancelled)) return jobs;
  const environment = evaluate(sync.environment, { inputs });
  const isRefused = evaluate(sync.steps[0].if, { needs });
  return [...jobs, ...(environment ? [`approval by ${environment}`] : []), isRefused ? 'refusal' : 'sync'];
}

const gated = { environment: 'live' };

it.each([
  ['syncs at once without an environment', {}, {}, ['sync']],
  ['plans and waits for approval with one', gated, {}, ['plan', 'approval by live', 'sync']],
  ['asks no approval for a dry run', { ...gated, 'dry-run': true }, {}, ['sync']],
  ['asks no approval when nothing would change', gated, { changed: 'false' }, ['plan']],
  ['asks no approval for a plan that failed', gated, { result: 'failure' }, ['plan']],
  ['does not sync after a cancellation', gated, { cancelled: true }, ['plan']],
  ['does not sync when the digest was withheld', gated, { digest: '' }, ['plan', 'approval by live', 'refusal']],
])('%s', (_, inputs, planJob, jobs) => {
  expect(jobsOf(inputs, planJob)).toEqual(jobs);
});

it.each([
  ['ubuntu-latest', 'ubuntu-latest'],
  ['["self-hosted", "linux"]', ['self-hosted', 'linux']],
])('runs on %s', (typed, labels) => {
  for (const job of Object.values(reusable.jobs)) {
    expect(evaluate(job['runs-on'], { inputs: { 'runs-on': typed } })).toEqual(labels);
  }
});
