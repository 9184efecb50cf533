/** The flags of `clone-tentacle`. They describe one machine, so they are neither inputs nor config keys. */
import * as z from 'zod';
import { choice, count, text } from './scalars.js';

const port = count(1, 65_535);

export const tentacleSchema = z.object({
  'source-instance': text.describe('The instance on this machine to copy. Default: `Tentacle`.'),
  'new-instance': text.describe("The copy's name; for a polling copy, the start of it. Default: `ClonedInstance`."),
  type: choice(['AsIs', 'Polling', 'Listening']).describe(
    "The copy's type: `AsIs` (the default), `Polling` or `Listening`.",
  ),
  'expected-source-type': choice(['Polling', 'Listening']).describe(
    'Do nothing unless the instance to copy is of this type: `Polling` or `Listening`.',
  ),
  port: port.describe('Port of a listening copy. Default: the first above those in use, from 10933.'),
  'host-name': text.describe(
    "Where Octopus reaches a listening copy. Default: the original's host, or this machine's name.",
  ),
  'server-comms-port': port.describe('Where a polling copy reaches Octopus. Default: `10943`.'),
  'server-thumbprint': text.describe("Thumbprint of the destination's Octopus certificate, for the copy to trust."),
  'install-directory': text.describe('Folder of the Tentacle program. Default: where the installer puts it.'),
});

export type TentacleFlag = keyof typeof tentacleSchema.shape;
