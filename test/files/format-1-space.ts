import type { SpaceBuilder } from '../support/builder.js';
import { secret } from '../support/space-handle.js';

/** The space that `format-1/` was exported from. It uses every notation of that format. Change neither. */
export function buildFormat1Space(space: SpaceBuilder) {
  const [environments, tags] = [['Production'], ['Ring/Early']];
  space.environments('Test', 'Production');
  space.lifecycle('Standard', { phases: ['Test', 'Production'] });
  space.tagSet('Ring', ['Early']);
  space.workerPool('Linux');
  space.account('Cloud', { environments });
  space.team('Approvers', { roles: [{ role: 'Project deployer', environments }] });
  space.stepTemplate('Smoke test', { script: 'Invoke-WebRequest $Url\r\nWrite-Host done\r\n', parameters: ['Url'] });
  space.scriptModule('Retry', { script: 'retry() {\n  "$@" || "$@"\n}\n' });
  space.variableSet('Shared', { templates: ['Currency'], variables: { Version: '1.10' } });
  space.project('Web / EU', {
    Description: 'The shop',
    lifecycle: 'Standard',
    sets: ['Shared', 'Retry'],
    templates: ['Host'],
    logo: 'shop',
    channels: { Hotfix: { rules: [{ steps: ['Deploy'], tag: '^hotfix' }] } },
    steps: [
      {
        name: 'Approve',
        type: 'Octopus.Manual',
        environments,
        channels: ['Hotfix'],
        properties: {
          'Octopus.Action.Manual.Instructions': 'Check the release notes.',
          'Octopus.Action.Manual.ResponsibleTeamIds': space.id('teams', 'Approvers'),
        },
      },
      { name: 'Deploy', package: 'Site', roles: ['web'], tags },
      {
        name: 'Verify',
        template: 'Smoke test',
        pool: 'Linux',
        properties: {
          Url: 'https://#{Host}',
          Token: secret('token'),
          Login: space.id('accounts', 'Cloud'),
          Options: JSON.stringify({ account: space.id('accounts', 'Cloud') }),
        },
      },
    ],
    runbooks: { Backup: { environments, steps: ['Dump'] } },
    variables: [
      { name: 'Cloud', account: 'Cloud', processes: ['Web / EU'] },
      { name: 'Key', value: secret('key'), environments },
      { name: 'Retries', value: '3', steps: ['Deploy'], channels: ['Hotfix'], tags, roles: ['web'] },
      { name: 'Rows', value: '10', steps: [['Backup', 'Dump']], processes: ['Backup'] },
    ],
    versionFrom: 'Deploy',
    triggers: { Nightly: { runbook: 'Backup', environments } },
  });
  space.tenant('Acme', {
    tags,
    projects: { 'Web / EU': environments },
    values: [
      { project: 'Web / EU', name: 'Host', value: 'acme.example.com' },
      { set: 'Shared', name: 'Currency', value: 'EUR' },
    ],
  });
  space.target('web-1', { environments, tenants: ['Acme'] });
}
