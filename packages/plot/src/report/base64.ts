const DIGITS = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PADDING = 61;

/** `btoa` would need the bytes as a string first, which takes several times as long. */
export function base64(bytes: Uint8Array): string {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let from = 0, to = 0; from < bytes.length; from += 3, to += 4) {
    const bits = (bytes[from] << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    text[to] = DIGITS[bits >> 18];
    text[to + 1] = DIGITS[(bits >> 12) & 63];
    text[to + 2] = from + 1 < bytes.length ? DIGITS[(bits >> 6) & 63] : PADDING;
    text[to + 3] = from + 2 < bytes.length ? DIGITS[bits & 63] : PADDING;
  }
  return new TextDecoder().decode(text);
}
