import { asObject, asObjects, asText, type JsonObject } from '../model/json.js';
import type { Item } from '../model/result.js';
import { compareVersions } from '../model/version.js';
import { REFUSED, tolerate } from '../octopus/tolerate.js';
import type { LiveDocuments } from './live-documents.js';

const MOST_LISTED = 1000;

/** Lists what spacesync has no portable form for, so that the summary can name it. */
export async function listUncopyable(documents: LiveDocuments): Promise<Item[]> {
  const { client, routes } = documents;
  const since = async (version: string, path: string, type?: string): Promise<JsonObject> =>
    compareVersions(routes.facts.version, version) < 0
      ? {}
      : ((await tolerate(REFUSED, client.get(path, { type, skip: 0, take: MOST_LISTED }))) ?? {});
  const [freezes, parents, reports] = await Promise.all([
    since('2024.1', '/api/deploymentfreezes'),
    since('2025.4', `${routes.space}/environments/v2`, 'Parent'),
    since('2022.3', `${routes.space}/insights/reports`),
  ]);

  const skipped = (kind: string, { Name }: JsonObject, what: string): Item => ({
    kind,
    name: asText(Name),
    outcome: 'skipped',
    reason: `spacesync does not copy ${what}. Create it in the destination if it is needed there.`,
  });
  const frozenProjects = (freeze: JsonObject): string[] => {
    const ids = [
      ...Object.keys(asObject(freeze.ProjectEnvironmentScope)),
      ...asObjects(freeze.TenantProjectEnvironmentScope).map(({ ProjectId }) => asText(ProjectId)),
    ];
    return [...new Set(ids)].flatMap((id) => documents.addressOf(id)?.name ?? []);
  };
  return [
    ...asObjects(freezes.DeploymentFreezes).flatMap((freeze) =>
      frozenProjects(freeze).map((owner) => ({
        ...skipped('deployment-freezes', freeze, 'deployment freezes'),
        owner,
        ownerKind: 'projects',
      })),
    ),
    ...asObjects(parents.Items)
      .filter(({ Id }) => !documents.addressOf(asText(Id)))
      .map((parent) => skipped('environments', parent, 'parent environments')),
    ...asObjects(reports.Items).map((report) => skipped('insights-reports', report, 'Insights reports')),
  ];
}
