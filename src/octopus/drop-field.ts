const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN = 0x7b;
const CLOSE = 0x7d;

/**
 * Empties every object under a key before the JSON is parsed. Some answers are nearly all one field that nobody
 * reads, and building it only to throw it away would take most of a run's memory. The result reuses `json`'s bytes.
 */
export function dropField(json: Buffer, key: string | undefined): Buffer {
  if (key === undefined) return json;
  // Within a JSON string every quote is escaped, so this can only be a key, or the end of one.
  const mark = `"${key}":`;
  let [kept, position] = [0, 0];
  for (let at = json.indexOf(mark); at >= 0; at = json.indexOf(mark, Math.max(at + 1, position))) {
    const after = at + mark.length;
    const start = after + Number(json[after] === ' '.charCodeAt(0));
    const end = json[start] === OPEN && json[at - 1] !== BACKSLASH ? closingBrace(json, start) : undefined;
    if (end === undefined) continue;
    kept += json.copy(json, kept, position, start + 1);
    position = end;
  }
  return json.subarray(0, kept + json.copy(json, kept, position));
}

function closingBrace(json: Buffer, start: number): number | undefined {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) isInString = !isInString;
    else if (isInString) at += Number(byte === BACKSLASH);
    else if (byte === OPEN) depth++;
    else if (byte === CLOSE && --depth === 0) return at;
  }
  return undefined;
}
