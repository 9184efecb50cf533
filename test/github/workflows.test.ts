import { describe, expect, it } from 'vitest';
import { action, filesIn, read, reusable, workflowProblems } from './workflow-checks.js';

describe('workflows', () => {
  it.each([...filesIn('.github/workflows', '.yml'), ...filesIn('examples', '.yml')])('%s is valid', async (path) => {
    expect(await workflowProblems(read(path))).toEqual([]);
  });

  it.each([
    ['examples/one-step.yml', 'runs-on:', 'run-on:', 'run-on'],
    ['examples/one-step.yml', 'inputs.projects', 'inputs.project', 'unknown input: project'],
    ['examples/one-step.yml', 'source-space:', 'space:', 'unknown action input: space'],
    ['examples/one-step.yml', 'mode: clone-projects', 'mode: clone-project', 'is not a mode'],
    ['examples/one-step.yml', 'id-token: write', 'contents: read', 'missing permission: id-token'],
    ['examples/approval.yml', 'overwrite:', 'git-ref:', 'unknown workflow input: git-ref'],
    ['.github/workflows/sync.yml', 'spacesync.outputs.created', 'spacesync.outputs.made', 'unknown output: made'],
  ])('%s is refused with %s changed to %s', async (path, right, wrong, problem) => {
    expect((await workflowProblems(read(path).replace(right, wrong))).join()).toContain(problem);
  });
});

describe('the reusable workflow', () => {
  const { inputs, secrets, outputs } = reusable.on.workflow_call;
  const { plan, sync } = reusable.jobs;
  const stepOf = (job) => job.steps.find((step) => step.id === 'spacesync');
  const expression = (text: string) => `\${{ ${text} }}`;

  it('hands each setting to the action under its own name, and a switch only when it is on', () => {
    const passed = [
      ...Object.entries(inputs).map(([name, { type }]) => [
        name,
        `inputs.${name}${type === 'boolean' ? " || ''" : ''}`,
      ]),
      ...Object.keys(secrets).map((name) => [name, `secrets.${name}`]),
    ].filter(([name]) => name in action.inputs);
    expect(stepOf(plan).with).toEqual({
      ...Object.fromEntries(passed.map(([name, source]) => [name, expression(source)])),
      'dry-run': true,
    });
  });

  it('applies with the settings that it planned with, under the digest of that plan', () => {
    expect(stepOf(sync).env).toEqual(stepOf(plan).env);
    expect(stepOf(sync).with).toEqual({
      ...stepOf(plan).with,
      'dry-run': expression("inputs.dry-run || ''"),
      'expected-plan': expression('needs.plan.outputs.plan-digest || inputs.expected-plan'),
    });
  });

  it('offers every output of the action, from whichever job ran last', () => {
    for (const name of Object.keys(action.outputs)) {
      expect(outputs[name].value).toBe(expression(`jobs.sync.outputs.${name} || jobs.plan.outputs.${name}`));
      for (const job of [plan, sync]) expect(job.outputs[name]).toBe(expression(`steps.spacesync.outputs.${name}`));
    }
  });

  it('runs the action of its own commit', () => {
    for (const job of [plan, sync]) {
      const checkout = job.steps.find((step) => `./${step.with?.path}` === stepOf(job).uses);
      expect(checkout.with.ref).toBe(expression('job.workflow_sha'));
    }
  });

  it('requires no input, secret or permission of its callers', () => {
    expect(Object.values({ ...inputs, ...secrets }).filter((entry) => entry.required)).toEqual([]);
    expect([reusable, plan, sync].filter((scope) => scope.permissions)).toEqual([]);
  });
});
