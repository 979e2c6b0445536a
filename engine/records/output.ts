const SHORT_TEXT = 48;
const KEPT_CAPACITY = 256 * 1024;

/** A buffer that grows as it is written to. */
export class Output {
  bytes: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  /** What has been written. It is overwritten once `length` is set back. */
  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties it, and gives back the room that a very large record took. */
  clear(): void {
    this.length = 0;
    if (this.bytes.length > KEPT_CAPACITY) this.bytes = Buffer.allocUnsafeSlow(KEPT_CAPACITY);
  }

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** A byte, and then a number below 2 ** 32, seven bits at a time. */
  tagged(tag: number, number: number): void {
    this.reserve(6);
    const { bytes } = this;
    bytes[this.length++] = tag;
    for (; number > 0x7f; number >>>= 7) bytes[this.length++] = number | 0x80;
    bytes[this.length++] = number;
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.bytes.writeDoubleLE(value, this.length);
  }

  int64(value: bigint): void {
    this.reserve(8);
    this.length = this.bytes.writeBigInt64LE(value, this.length);
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** A few bytes are copied faster here than by a call into Node. */
  copy(source: Buffer, start: number, end: number): void {
    this.reserve(end - start);
    if (end - start > SHORT_TEXT) this.length += source.copy(this.bytes, this.length, start, end);
    else for (let at = start; at < end; at++) this.bytes[this.length++] = source[at] ?? 0;
  }

  text(
    tag: number,
    text: string,
    encoding: 'latin1' | 'utf8' | 'utf16le',
    byteLength = Buffer.byteLength(text, encoding),
  ): void {
    this.tagged(tag, byteLength);
    this.reserve(byteLength);
    this.length += this.bytes.write(text, this.length, encoding);
  }

  /** Short text is copied faster here than by a call into Node. Gives false, and writes nothing, unless it is Latin-1. */
  shortText(tag: number, text: string): boolean {
    const { length } = text;
    if (length > SHORT_TEXT) return false;
    this.reserve(length + 2);
    const { bytes, length: start } = this;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0xff) return false;
      bytes[start + 2 + index] = code;
    }
    bytes[start] = tag;
    bytes[start + 1] = length;
    this.length += length + 2;
    return true;
  }
}
