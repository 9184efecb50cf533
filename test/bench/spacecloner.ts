import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type Job, PEAK_MARK, peakIn, type Tool } from './tool.js';

const LISTS = [
  ...['Environments', 'WorkerPools', 'ProjectGroups', 'TenantTags', 'ExternalFeeds', 'StepTemplates', 'LifeCycles'],
  ...['InfrastructureAccounts', 'LibraryVariableSets', 'ScriptModules', 'MachinePolicies', 'Workers', 'Targets'],
  ...['Projects', 'Tenants', 'SpaceTeams', 'Packages', 'Runbooks', 'Channels'],
];
const SWITCHES = [
  ...['OverwriteExistingVariables', 'OverwriteExistingCustomStepTemplates', 'OverwriteExistingLifecyclesPhases'],
  ...['CloneProjectRunbooks', 'CloneTeamUserRoleScoping', 'CloneProjectChannelRules', 'CloneProjectDeploymentProcess'],
  ...['CloneProjectVersioningReleaseCreationSettings', 'CloneTenantVariables'],
  ...['CloneProjectLogos', 'CloneTenantLogos', 'CloneStepTemplateLogos'],
];

const quoted = (value: string) => `'${value.replaceAll("'", "''")}'`;

/** The command line for a job, with every switch on. They are text, because SpaceCloner 3.3.1 fails on `$true` for one. */
function commandFor({ source, destination, project }: Job): string {
  const connection = Object.entries({ Source: source, Destination: destination }).flatMap(
    ([side, { server, name }]) => [
      `-${side}OctopusUrl ${quoted(server.url)}`,
      `-${side}OctopusApiKey ${quoted(server.account.apiKey)}`,
      `-${side}SpaceName ${quoted(name)}`,
    ],
  );
  const script = project
    ? ['./CloneSpaceProject.ps1', `-ProjectsToClone ${quoted(project)}`]
    : ['./CloneSpace.ps1', ...LISTS.map((list) => `-${list}ToClone all`)];
  return [...script, ...connection, ...SWITCHES.map((name) => `-${name} true`)].join(' ');
}

/** SpaceCloner from a checkout. It runs in a copy, because it writes logs and downloads beside its scripts. */
export const spaceCloner = (checkout: string, pwsh: string): Tool => ({
  name: 'SpaceCloner',
  async run(job) {
    const cwd = mkdtempSync(join(tmpdir(), 'spacecloner-'));
    try {
      cpSync(checkout, cwd, { recursive: true, filter: (path) => !/[\\/](\.git|img|docs)$/.test(path) });
      // `pwsh` may be a launcher, so PowerShell itself says how much memory it used.
      const peak = `"${PEAK_MARK} $((Get-Process -Id $PID).PeakWorkingSet64)"`;
      const command = `${commandFor(job)}; if ($LASTEXITCODE) { exit $LASTEXITCODE }; ${peak}`;
      const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name));
      const child = spawn(pwsh, ['-NoProfile', '-NonInteractive', '-Command', command], {
        cwd,
        env: { ...Object.fromEntries(inherited), POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' },
        stdio: ['ignore', 'pipe', 'pipe'],
      });
      const [stdout, stderr, [exitCode]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, 'close'),
      ]);
      return peakIn('SpaceCloner', exitCode, `${stdout}\n${stderr}`);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  },
});
