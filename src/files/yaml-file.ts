import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, type Scalar } from 'yaml';
import type * as z from 'zod';
import { messageOf, UserError } from '../model/errors.js';
import { asObject, type Json } from '../model/json.js';
import { decodeText } from '../model/text-file.js';
import { FORMAT_VERSION } from './format.js';

export type Path = readonly PropertyKey[];

const MOST_ALIASES = 100;

/** The parser's own messages quote the line, which may hold a secret that someone pasted. */
const SYNTAX_CURES: Record<string, string> = {
  TAB_AS_INDENT: 'it is indented with a tab. Indent with spaces',
  DUPLICATE_KEY: 'this key is given twice. Remove one',
  MULTIPLE_DOCS: 'a second YAML document starts here. Give each resource a file of its own',
  BAD_INDENT: 'the indentation is uneven. Line it up with its siblings',
};
const GENERAL_CURE =
  'this is not valid YAML. Check the indentation, and put quotes around text that holds ": " or starts with one of * & ! % @ [ {';

/** A file of an exported folder, which can say where each of its values stands. */
export class YamlFile {
  readonly content: Json;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    readonly label: string,
    bytes: Uint8Array,
  ) {
    const text = decodeText(bytes, label).replace(/\r\n?/g, '\n');
    const conflict = text.search(/^<{7} /m);
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false });
    if (conflict >= 0)
      this.failAt(conflict, 'this is an unresolved merge conflict. Keep one side, and remove the markers');
    const noBreakSpace = text.search(/^ *\u00a0 *[\w-]+:|^[ -]*[\w.$]+:\u00a0/m);
    const isBroken = this.document.errors.length > 0;
    if (isBroken && noBreakSpace >= 0)
      this.failAt(noBreakSpace, 'it has a no-break space, as text pasted from a web page may. Type a plain space');
    const [problem] = [...this.document.errors, ...this.document.warnings];
    if (problem) this.failAt(problem.pos[0], SYNTAX_CURES[problem.code] ?? GENERAL_CURE);
    try {
      this.content = this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      const alias = Math.max(0, text.search(/(?<=[\s[,])\*/));
      this.failAt(
        alias,
        /Unresolved/.test(messageOf(error))
          ? 'YAML reads a leading * as an alias. Put the text in quotes'
          : `it has over ${MOST_ALIASES} aliases. Write the values out`,
      );
    }
  }

  /** The content, once it is known to be of our format version and to fit the schema. */
  parse<Content>(schema: z.ZodType<Content>, content: unknown = this.content): Content {
    const version = asObject(this.content).formatVersion ?? FORMAT_VERSION;
    if (String(version) !== String(FORMAT_VERSION)) {
      this.fail(
        ['formatVersion'],
        `formatVersion is ${JSON.stringify(version)}, and this release reads only ${FORMAT_VERSION}. Upgrade spacesync, or export again with this release`,
      );
    }
    const result = schema.safeParse(content);
    if (result.success) return result.data;
    const [issue] = result.error.issues;
    const path = [...(issue?.path ?? []), ...(issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
    return this.fail(
      path,
      `${path.join('.') || 'the file'}: ${issue?.message.replace(/(?<!\?)$/, '.')} Compare it with a file that an export wrote`,
    );
  }

  scalarAt(path: Path): Scalar | undefined {
    const node = this.document.getIn(path, true);
    return isScalar(node) ? node : undefined;
  }

  placeOf(path: Path): string {
    return this.placeAt(this.offsetOf(path));
  }

  fail(path: Path, problem: string): never {
    return this.failAt(this.offsetOf(path), problem);
  }

  private failAt(offset: number, problem: string): never {
    throw new UserError(`${this.placeAt(offset)}: ${problem}.`);
  }

  private placeAt(offset: number): string {
    return `${this.label}, line ${Math.max(1, this.lines.linePos(offset).line)}`;
  }

  private offsetOf(path: Path): number {
    if (path.length === 0) return 0;
    const parent = this.document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : this.document.getIn(path, true);
    return isNode(node) && node.range ? node.range[0] : this.offsetOf(path.slice(0, -1));
  }
}
