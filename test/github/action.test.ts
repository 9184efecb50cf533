import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OUTCOMES } from '../../src/model/vocabulary.js';
import { OUTPUTS } from '../../src/settings/index.js';
import { times } from '../report/samples.js';
import { isWrite } from '../simulator/index.js';
import { runAction, scenario, temporaryFolder } from '../support/index.js';

const annotations = (run, level: string) => run.stdout.match(new RegExp(`^::${level}::.*`, 'gm')) ?? [];

/** Every exit leaves all outputs, a report that agrees with them, a summary and a log whose groups are closed. */
function expectResults(run, exitCode: number, headline: RegExp) {
  expect(run.exitCode, run.log).toBe(exitCode);
  expect(Object.keys(run.outputs).sort()).toEqual(Object.keys(OUTPUTS).sort());
  for (const outcome of OUTCOMES) {
    const count = run.report.items.filter((item) => item.outcome === outcome).length;
    expect([run.outputs[outcome], run.report.counts[outcome]]).toEqual([String(count), count]);
  }
  expect(run.outputs['plan-digest']).toBe(run.report.planDigest);
  expect(run.summary.split('\n')[0]).toMatch(headline);
  expect(run.stdout.match(/^::(end)?group::/gm).join('')).toMatch(/^(::group::::endgroup::)+$/);
  expect(annotations(run, 'error').length > 0).toBe(exitCode !== 0);
}

async function shop(options = {}) {
  const world = await scenario(options);
  world.source.environments('Test', 'Production');
  world.source.project('Web', { steps: ['Deploy'], variables: { Port: '80' } });
  return world;
}

describe('a run that completes', () => {
  it('tells what it would do, what it did, and that nothing is left', async () => {
    const { run, destination } = await shop();

    const plan = await run({ 'dry-run': true });
    expectResults(plan, 0, /dry run.* would be made/);
    expect(plan.outputs.changed).toBe('true');

    const real = await run({ 'expected-plan': plan.outputs['plan-digest'] });
    expectResults(real, 0, /✅.* changes made/);
    expect(real.outputs).toMatchObject({ changed: 'true', created: plan.outputs.created });
    expect(real.report).toMatchObject({ formatVersion: 1, mode: 'clone-space', dryRun: false });
    expect(real.summary).toContain(`[Web](${destination.server.url}/app#/`);

    const again = await run({ 'fail-on': 'changes, skipped' });
    expectResults(again, 0, /already up to date/);
    expect([again.outputs.changed, again.writes]).toEqual(['false', []]);
  });

  it('fails a drift check without counting an error', async () => {
    const { run } = await shop();
    const drift = await run({ 'dry-run': true, 'fail-on': 'changes' });
    expectResults(drift, 1, /❌.*drift/);
    expect(drift.outputs.errored).toBe('0');
  });

  it('fails on a skipped item when asked, and shows the difference', async () => {
    const { run, destination } = await shop();
    destination.project('Web', { variables: { Port: '8080' } });
    const skipped = await run({ 'fail-on': 'skipped' });
    expectResults(skipped, 1, /fail-on: skipped/);
    expect(skipped.summary).toContain('- 8080\n+ 80\n');
  });

  it('keeps to ten error annotations, and has every error in the summary', async () => {
    const { run, source, destination } = await scenario();
    source.environments(...times(15, (i) => `Region ${i}`));
    destination.server.fail(/^POST .*\/environments$/, { status: 400, times: 15 });
    const refused = await run();
    expectResults(refused, 1, /15 errors/);
    expect(annotations(refused, 'error')).toHaveLength(10);
    expect(annotations(refused, 'error').at(-1)).toContain('7 more errors');
    expect(refused.summary.match(/\*\*Region \d+/g)).toHaveLength(15);
  });
});

describe('a run that ends early still has its results', () => {
  it('after bad settings, at the path that was asked for', async () => {
    const cwd = temporaryFolder();
    const run = await runAction({ mode: 'miror-space', 'report-path': 'out/new/report.json' }, { cwd });
    expectResults(run, 1, /settings/);
    expect(run.outputs).toMatchObject({ errored: '1', changed: 'false' });
    expect(run.summary).toContain('Did you mean "mirror-space"?');
    expect(JSON.parse(readFileSync(join(cwd, 'out/new/report.json'), 'utf8')).failure.cause).toBe('settings');
  });

  it('after a failed sign-in, with the YAML to add', async () => {
    const { run } = await shop({ auth: 'oidc' });
    const refused = await run({}, { oidc: undefined });
    expectResults(refused, 1, /failed/);
    expect(refused.summary).toContain('```text\npermissions:\n  id-token: write\n');
  });

  it.each(['SIGINT', 'SIGTERM'])('after %s, even if the server stalls', async (signal) => {
    const { run, sync, destination } = await shop();
    let child = null;
    destination.server.fail(/^POST .*\/projects$/, { connection: 'stall' });
    destination.server.before(/^POST .*\/projects$/, () => child.kill(signal));
    const cancelled = await run({}, { onSpawn: (spawned) => (child = spawned) });
    expectResults(cancelled, 1, /cancelled/);
    expect(cancelled.report).toMatchObject({ mode: 'clone-space', failure: { cause: 'cancelled' } });
    expect(cancelled.report.items).not.toContainEqual(expect.objectContaining({ name: 'Web', outcome: 'created' }));
    await sync();
  });

  it('after an exception that nothing catches', async () => {
    const { run, destination } = await shop();
    let child = null;
    destination.server.fail(isWrite, { connection: 'stall' });
    destination.server.before(isWrite, () => child.kill('SIGUSR2'));
    const defect = 'data:text/javascript,process.on("SIGUSR2", () => { throw new TypeError("stray") })';
    const crashed = await run({}, { nodeArguments: ['--import', defect], onSpawn: (spawned) => (child = spawned) });
    expectResults(crashed, 1, /failed/);
    expect(crashed.summary).toContain('Unexpected error: stray');
  });
});

describe('the report', () => {
  it('of one step does not replace that of another', async () => {
    const env = { RUNNER_TEMP: temporaryFolder() };
    const runs = await Promise.all([runAction({}, { env }), runAction({}, { env })]);
    const paths = runs.map((run) => run.outputs['report-path']);
    expect(new Set(paths.filter((path) => path.startsWith(env.RUNNER_TEMP) && existsSync(path))).size).toBe(2);
  });

  it('goes to the default path, with a warning, when its own cannot be written', async () => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, 'file'), '');
    const run = await runAction({ 'report-path': 'file/report.json' }, { cwd });
    expectResults(run, 1, /settings/);
    expect(annotations(run, 'warning').join()).toContain('Set report-path');
  });
});
