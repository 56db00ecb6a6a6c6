import { invalidInput, PathSumError, type Phrase, show } from '../core/errors.js';

/**
 * A file's content: text, or bytes in UTF-8, UTF-16 or Windows-1252.
 * @category Files
 */
export type TextOrBytes = string | Uint8Array | ArrayBuffer;

export function parseError(line: number, message: Phrase | string): PathSumError {
  return new PathSumError(
    'PARSE_ERROR',
    (say) => `Line ${line}: ${typeof message === 'string' ? message : message(say)}`,
  );
}

export function tooLarge(what: string): PathSumError {
  return new PathSumError(
    'LIMIT_EXCEEDED',
    (say) => `${what}; split it${say.inCode(', or read it yourself and pass its entries')}.`,
  );
}

/** What Windows-1252 has at 0x80 to 0x9f. Some Node versions decode these as Latin-1 controls. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Just under the longest string that a runtime allows. */
export const MAX_FILE_BYTES = 500 * 2 ** 20;

const [LINE_FEED, RETURN] = [10, 13];

/** One or two returns before a line feed go, and any other becomes one. This is done before there is a string to copy. */
function withLineFeeds<Units extends Uint8Array | Uint16Array>(units: Units): Units {
  if (!units.includes(RETURN)) return units;
  const kept = units instanceof Uint8Array ? new Uint8Array(units.length) : new Uint16Array(units.length);
  let end = 0;
  for (let at = 0; at < units.length; at++) {
    if (units[at] !== RETURN) kept[end++] = units[at];
    else if (units[at + 1] !== LINE_FEED && !(units[at + 1] === RETURN && units[at + 2] === LINE_FEED))
      kept[end++] = LINE_FEED;
  }
  return kept.subarray(0, end) as Units;
}

export function countLines(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at++) if (text.charCodeAt(at) === LINE_FEED) count++;
  return count;
}

function decodeBytes(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge('The file is over 500 MiB');
  if ((first === 0x1f && second === 0x8b) || (first === 0x50 && second === 0x4b && bytes[2] === 3))
    throw parseError(1, 'the file is compressed, or a spreadsheet; unpack it, or save it as text.');
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder('utf-16be').decode(bytes);
  const plain = withLineFeeds(bytes);
  const text = asUtf8(plain);
  if (text !== undefined) return text;
  const units = new Uint16Array(plain).map((byte) =>
    byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
  );
  return new TextDecoder('utf-16le').decode(units);
}

/** Windows-1252 seldom forms valid UTF-8 by chance, so UTF-8 with a stray byte still shows as UTF-8. */
function asUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  if ((bytes[0] === 0xef && bytes[1] === 0xbb) || !text.includes('\uFFFD')) return text;
  let surplus = 0;
  for (let at = 0; at < text.length; at++)
    if (text.charCodeAt(at) >= 0x80) surplus += text.charCodeAt(at) === 0xfffd ? -1 : 1;
  return surplus >= 0 ? text : undefined;
}

/** The one place where input becomes text: no byte-order mark, and every line ends in a line feed alone. */
export function decode(input: TextOrBytes): string {
  let text: string;
  if (typeof input === 'string') text = input;
  else if (ArrayBuffer.isView(input))
    text = decodeBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  else if (input instanceof ArrayBuffer) text = decodeBytes(new Uint8Array(input));
  else throw invalidInput(`The input is ${show(input)}; pass the file's text or bytes.`);
  if (text.includes('\0')) {
    throw parseError(
      1 + countLines(text, 0, text.indexOf('\0')),
      'there is a zero byte; pass the bytes of a text file in UTF-8 or UTF-16.',
    );
  }
  text = text.replace(/^\uFEFF+/, '');
  if (!text.includes('\r')) return text;
  return new TextDecoder('utf-16le').decode(
    withLineFeeds(new Uint16Array(text.length).map((_, at) => text.charCodeAt(at))),
  );
}
