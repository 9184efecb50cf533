import { describe, expect, test } from 'vitest';
import { buildShop, prepareDestination } from './demo/shop.js';
import { hasSharedData, scenario, temporaryFolder } from './support/index.js';
import { unknownToSwagger } from './support/swagger.js';

describe.skipIf(!hasSharedData).each(['legacy', 'scoped'] as const)('with %s tenant variables', (tenantVariables) => {
  test('every route, method and query parameter that any mode uses is one that Octopus 2026.1 has', async () => {
    const options = { tenantVariables };
    const { source, destination, servers, run } = await scenario({
      source: options,
      destination: options,
      auth: 'oidc',
    });
    buildShop(source);
    prepareDestination(destination);
    const succeed = async (inputs) => {
      const { exitCode, printed } = await run(inputs);
      expect(exitCode, printed).toBe(0);
    };

    await succeed({ mode: 'copy-variable-set', 'variable-set': 'Tenant profile' });
    await succeed({ mode: 'clone-projects', projects: 'Storefront' });
    await succeed({ mode: 'clone-space' });

    // Something to update, replace, reorder and delete, and a project in Git on each side.
    source.certificate('shop.example.com', { subject: 'renewed' });
    source.project('Storefront', { Description: 'Changed', variables: { 'Cache.Seconds': '1' }, logo: 'new' });
    source.call(
      'PUT',
      'environments/sortorder',
      source.ids('environments', ['Sandbox', 'Development', 'Test', 'Production']),
    );
    source.project('Reporting', { git: true });
    destination.environment('Leftover');
    await succeed({ mode: 'mirror-space', prune: true });

    destination.project('Child', { git: true });
    await succeed({ mode: 'sync-projects', 'parent-project': 'Orders API', 'child-projects': 'Child' });
    const noDestination = {
      'destination-url': undefined,
      'destination-space': undefined,
      'destination-service-account-id': undefined,
    };
    await succeed({ mode: 'export', 'export-path': temporaryFolder(), ...noDestination });

    const requests = servers.flatMap((server) => server.requests);
    expect(new Set(requests.map(({ method }) => method))).toEqual(new Set(['GET', 'POST', 'PUT', 'DELETE']));
    expect(unknownToSwagger(requests)).toEqual([]);
  });
});
