import { expect, test } from 'vitest';
import { serviceCommands, setUpCommands } from '../../src/tentacle/commands.js';
import { platformOf } from '../../src/tentacle/platform.js';

const windows = platformOf('win32', undefined, { SystemRoot: 'D:\\Windows' });
const TENTACLE = 'C:\\Program Files\\Octopus Deploy\\Tentacle\\Tentacle.exe';
const listening = { instance: 'Copy 1', listening: { host: 'web', port: 10934 }, registrations: [] };
const tentacle = (verb, ...words) => [TENTACLE, verb, '--instance=Copy 1', ...words, '--console'];

test('a listening copy on Windows gets its folders, a firewall rule and a service, and each can be taken back', () => {
  const firewall = ['D:\\Windows\\System32\\netsh.exe', 'advfirewall', 'firewall'];
  const rule = ['rule', 'name=Octopus Deploy Tentacle Copy 1', 'dir=in', 'protocol=TCP', 'localport=10934'];
  expect([...setUpCommands(listening, windows, 'ab'.repeat(20)), ...serviceCommands(listening, windows)]).toEqual([
    {
      command: tentacle('create-instance', '--config=C:\\Octopus\\Copy 1\\Tentacle\\Tentacle.config'),
      undo: tentacle('delete-instance'),
    },
    { command: tentacle('configure', '--home=C:\\Octopus\\Copy 1', '--app=C:\\Octopus\\Copy 1\\Applications') },
    { command: tentacle('configure', '--port=10934', '--noListen=False') },
    { command: tentacle('new-certificate') },
    { command: tentacle('configure', '--reset-trust', `--trust=${'AB'.repeat(20)}`) },
    { command: [...firewall, 'add', ...rule, 'action=allow'], undo: [...firewall, 'delete', ...rule] },
    { command: tentacle('service', '--install'), undo: tentacle('service', '--stop', '--uninstall') },
    { command: tentacle('service', '--start') },
  ]);
});

test('a polling copy on Windows opens no port', () => {
  const commands = setUpCommands({ ...listening, listening: undefined }, windows).map(({ command }) => command);
  expect(commands).toContainEqual(tentacle('configure', '--noListen=True'));
  expect(commands.filter(([program]) => program !== TENTACLE)).toEqual([]);
});

test("shows words as each platform's shell would need them", () => {
  expect(windows.quote("--name=Bob's $env:PC")).toBe("'--name=Bob''s $env:PC'");
  expect(platformOf('linux', undefined, {}).quote("--name=Bob's $PC")).toBe("'--name=Bob'\\''s $PC'");
});
