/** A path that still changes after this many decodings is refused, which keeps the work linear. */
const MAX_DECODINGS = 4;

/** Segments that need no decoding and are neither empty nor dot segments have one reading: themselves. */
const NOT_PLAIN = /[%\\*\p{Cc}]|\/[/.]|.\/$/su;

/**
 * Every normal form that a browser, proxy or router could give a path, the strict one first;
 * or, for a path that has none, what is wrong with it. Readings differ in how often they decode,
 * in whether a backslash separates segments, and in whether `..` cancels an empty segment.
 */
export function pathReadings(address: string): string[] | string {
  const end = address.search(/[?#]/);
  let text = end === -1 ? address : address.slice(0, end);
  if (!text.startsWith('/')) return 'does not start with /';
  if (!NOT_PLAIN.test(text)) return [text];
  if (tryDecode(text) === null) return 'has malformed percent-encoding';

  const readings = new Set<string>();
  for (let decodings = 0; decodings <= MAX_DECODINGS; decodings++) {
    if (/\p{Cc}/u.test(text)) return 'has a control character';
    for (const separator of text.includes('\\') ? ['/', /[/\\]/] : ['/']) {
      const segments = text.split(separator).map(decode);
      readings.add(resolve(segments.filter(Boolean))).add(resolve(segments));
    }
    const decoded = decode(text);
    if (decoded === text) return [...readings];
    text = decoded;
  }
  return 'is percent-encoded too many times';
}

/** Characters with a meaning in a key stay encoded, so that two different paths never share a normal form. */
function resolve(segments: readonly string[]): string {
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment.replace(/[%/\\?#*]/g, encode));
  }
  return `/${kept.filter(Boolean).join('/')}`;
}

function encode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** After one decoding a `%` may be plain text, as in `/100%25`, so what is not an escape is left alone. */
function decode(text: string): string {
  return tryDecode(text) ?? text.replace(/%[0-7][\da-f]/gi, decodeURIComponent);
}

function tryDecode(text: string): string | null {
  if (!text.includes('%')) return text;
  if (/%(?![\da-f]{2})/i.test(text)) return null;
  try {
    return decodeURIComponent(text);
  } catch {
    return null;
  }
}
