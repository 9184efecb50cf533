import fc from 'fast-check';
import { type SpaceBuilder, secret } from '../support/index.js';

// What YAML, file systems, patterns or JavaScript objects might take for something other than text.
const WORDS = [
  ...['true', 'No', 'null', '~', '1.10', '007', '1e3', '0x1F', '2026-01-01', '.inf', '12:30', '<<', '---', '...'],
  ...['CON', 'nul.txt', '.', '..', '.git', 'a.yml', 'all', 'constructor', '__proto__', 'toString', '$ref', 'secret'],
  ...[
    'Web',
    'web.',
    'é',
    'e\u0301',
    'ß',
    'İ',
    '日本語',
    '🚀',
    '%2F',
    '#{Name}',
    '!tag',
    '&anchor',
    '- item',
    'key: value',
  ],
];
const MARKS = [...'/\\:*?"<>|#%,;=[]{}\'`@ '];
const SPACING = ['\n', '\r\n', '\r', '\t', '  ', '\n\n', '\u00a0', '\u0085', '\u2028', '\ufeff', '\u001b', '\u0000'];

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((parts) => parts.join(''));
const name = fc
  .oneof(fc.constantFrom(...WORDS), joined([...WORDS, ...MARKS], 4))
  .map((text) => text.trim())
  .filter(Boolean);
const text = fc.oneof(name, joined([...WORDS, ...MARKS, ...SPACING, ...SPACING], 8));

/** Names that Octopus would hold apart, each with a text. */
export const awkwardEntries = fc.uniqueArray(fc.record({ name, text }), {
  selector: (entry) => entry.name.toUpperCase().toLowerCase(),
  minLength: 1,
  maxLength: 8,
});

/** Gives each name to an item of many kinds, makes these refer to each other, and puts the text wherever text goes. */
export function buildAwkwardSpace(space: SpaceBuilder, entries: { name: string; text: string }[]) {
  for (const [at, { name, text }] of entries.entries()) {
    const described = { Description: text, Slug: `item-${at}` };
    const environments = [name];
    // A slash divides a tag from its set.
    const tag = name.replaceAll('/', '-');
    const tags = [`Set ${at}/${tag}`];
    space.environment(name, described);
    space.tagSet(`Set ${at}`, [tag]);
    space.lifecycle(name, { ...described, phases: [name] });
    space.account(name, { ...described, environments });
    space.workerPool(name, described);
    space.stepTemplate(name, { script: text, parameters: [{ name, default: text }] });
    space.variableSet(name, { variables: [{ name, value: text, environments }] });
    space.scriptModule(`${name} module`, { script: text });
    space.project(name, {
      ...described,
      lifecycle: name,
      sets: [name],
      templates: [{ name, default: text }],
      channels: { [name]: described },
      steps: [
        { name, script: text, pool: name, environments, tags, channels: [name], properties: { [`Key.${name}`]: text } },
      ],
      runbooks: { [name]: { ...described, steps: [{ name, template: name }] } },
      variables: [
        { name, value: text, environments, steps: [name], roles: [name] },
        { name, value: secret(text), channels: [name] },
        { name, account: name, tags },
      ],
    });
    space.tenant(name, {
      ...described,
      tags,
      projects: { [name]: environments },
      values: [{ project: name, name, value: text }],
    });
  }
}
