import { sep } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differences, secretsIn, simulated } from '../support/index.js';
import { awkwardEntries, buildAwkwardSpace } from './awkward.js';
import { buildSpace } from './build-space.js';
import { roundTrip } from './round-trip.js';
import { spaces } from './spaces.js';
import { idsIn } from './trial.js';

const PARAMETERS = { seed: 20_260_102, numRuns: 5, unbiased: true, endOnFailure: true };

// A new subscription is disabled, files hold no images, and two lists have no order.
const MAY_DIFFER = /^subscriptions.*IsDisabled$|\/logo$|\/roles$|AcquisitionLocationOptions$/;

test('any space comes back from its files as it was, and the files hold no ID and no secret', () =>
  fc.assert(
    fc.asyncProperty(spaces, async (description) => {
      const space = await simulated({ space: 'Original', tenantVariables: description.tenantVariables });
      // Files cannot carry a private key, and a project from files is not in Git.
      const projects = description.projects.map((project) => ({ ...project, isInGit: false }));
      buildSpace(space, { ...description, projects, certificates: [] });
      const secrets = Object.values(secretsIn(space.view()));

      const { copy, first, second } = await roundTrip(space);

      expect(second).toEqual(first);
      expect(differences(space.view(), copy.view(), { ignore: MAY_DIFFER })).toEqual([]);
      expect(idsIn(first)).toEqual([]);
      expect(secrets.filter((text) => JSON.stringify(first).includes(text))).toEqual([]);
    }),
    PARAMETERS,
  ));

test('any name and any text survive the files, in paths that every system can hold apart', () =>
  fc.assert(
    fc.asyncProperty(awkwardEntries, async (entries) => {
      const space = await simulated();
      buildAwkwardSpace(space, entries);

      const { copy, first, second } = await roundTrip(space);

      expect(second).toEqual(first);
      expect(differences(space.view(), copy.view())).toEqual([]);
      const paths = Object.keys(first);
      expect(new Set(paths.map((path) => path.normalize().toLowerCase())).size).toBe(paths.length);
      const refusedByWindows = /[<>:"|?*\\]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
      expect(paths.flatMap((path) => path.split(sep)).filter((part) => refusedByWindows.test(part))).toEqual([]);
    }),
    PARAMETERS,
  ));
