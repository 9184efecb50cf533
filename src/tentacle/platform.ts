import { posix, win32 } from 'node:path';
import type { Host } from '../model/host.js';

/** What differs between a Tentacle on Windows and one on Linux. */
export interface Platform {
  tentacle: string;
  /** Only Windows has a firewall that can be counted on to be there. */
  netsh?: string;
  foldersOf(instance: string): { home: string; config: string; applications: string };
  /** Quotes a word for the platform's shell. It is for people to read: nothing runs through a shell. */
  quote(word: string): string;
}

export function platformOf(system: NodeJS.Platform, installDirectory: string | undefined, env: Host['env']): Platform {
  return system === 'win32' ? windows(installDirectory, env.SystemRoot) : linux(installDirectory);
}

function windows(directory = 'C:\\Program Files\\Octopus Deploy\\Tentacle', systemRoot = 'C:\\Windows'): Platform {
  return {
    tentacle: win32.resolve(directory, 'Tentacle.exe'),
    netsh: win32.join(systemRoot, 'System32', 'netsh.exe'),
    foldersOf: (instance) => ({
      home: `C:\\Octopus\\${instance}`,
      config: `C:\\Octopus\\${instance}\\Tentacle\\Tentacle.config`,
      applications: `C:\\Octopus\\${instance}\\Applications`,
    }),
    quote: (word) => (/^[\w=:/\\-]+$/.test(word) ? word : `'${word.replace(/['‘’]/g, '$&$&')}'`),
  };
}

function linux(directory = '/opt/octopus/tentacle'): Platform {
  return {
    tentacle: posix.resolve(directory, 'Tentacle'),
    foldersOf: (instance) => ({
      home: `/etc/octopus/default/${instance}`,
      config: `/etc/octopus/default/${instance}/tentacle-default.config`,
      applications: `/home/Octopus/${instance}/Applications/`,
    }),
    quote: (word) => (/^[\w=:/.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`),
  };
}
