const FIRST_CAPACITY_BYTES = 16 * 1024;

/** Bytes gathered for one write. It is used again and again, so that writing allocates nothing. */
export class ByteBuffer {
  /** Holds the content from 0 up to `length`. It and its view are replaced when it grows. */
  bytes = new Uint8Array(FIRST_CAPACITY_BYTES);
  length = 0;
  view = new DataView(this.bytes.buffer);

  push(byte: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  repeat(byte: number, count: number): void {
    for (let i = 0; i < count; i++) this.push(byte);
  }

  /** Makes the content longer by bytes that the caller is to set, and gives the place of the first. */
  extend(count: number): number {
    this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  append(bytes: Uint8Array): void {
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** The content, which stays good until the next is added. The buffer is then empty. */
  take(): Uint8Array {
    const content = this.bytes.subarray(0, this.length);
    this.length = 0;
    return content;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
