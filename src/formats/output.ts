import { writeFileSync } from 'node:fs';
import { writeTo } from '../support/files.js';
import type { Texts } from './names.js';

interface Remembered {
  inputs: readonly unknown[];
  chunks?: Buffer[];
}

/** The text of sections that recur from one file to the next, by the block that they show. */
export type SectionCache = WeakMap<object, Remembered>;

const CHUNK = 1 << 18;
const KEPT_AT_ONCE = 1 << 23;

/** Streams ASCII to a file through one buffer, without making a string per term. */
export class Output {
  private readonly buffer = Buffer.allocUnsafe(CHUNK);
  private used = 0;
  private flushed = 0;
  private recording?: { chunks: Buffer[]; from: number; room: number };

  constructor(private readonly descriptor: number) {}

  /** The number of bytes so far. */
  get position(): number {
    return this.flushed + this.used;
  }

  text(text: string): void {
    if (this.used + text.length > CHUNK) this.flush();
    const { buffer } = this;
    let { used } = this;
    for (let i = 0; i < text.length; i++) buffer[used++] = text.charCodeAt(i);
    this.used = used;
  }

  name({ bytes, start }: Texts, index: number): void {
    const end = start[index + 1];
    if (this.used + end - start[index] > CHUNK) this.flush();
    const { buffer } = this;
    let { used } = this;
    for (let k = start[index]; k < end; k++) buffer[used++] = bytes[k];
    this.used = used;
  }

  /** The shortest text that reads back as the same double. */
  number(value: number): void {
    if ((value | 0) !== value || value < 0) return this.text(String(value));
    if (this.used + 10 > CHUNK) this.flush();
    let digits = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) digits++;
    for (let at = digits - 1, rest = value; at >= 0; at--, rest = (rest / 10) | 0) {
      this.buffer[this.used + at] = 48 + (rest % 10);
    }
    this.used += digits;
  }

  bytes(bytes: Buffer): void {
    if (this.used + bytes.length <= CHUNK) return void (this.used += bytes.copy(this.buffer, this.used));
    this.flush();
    this.send(bytes);
  }

  /**
   * Writes a section that depends on `block` and `inputs` alone, and keeps its text for the next file. A large one is
   * kept only from its second use, so that a huge model that is written once is never held in memory.
   */
  section(cache: SectionCache, block: object, inputs: readonly unknown[], write: () => void): void {
    const known = cache.get(block);
    const again = known?.inputs.length === inputs.length && known.inputs.every((input, i) => input === inputs[i]);
    if (again && known.chunks) return known.chunks.forEach((chunk) => this.bytes(chunk));
    this.recording = { chunks: [], from: this.used, room: again ? Infinity : KEPT_AT_ONCE };
    write();
    this.record();
    cache.set(block, { inputs, chunks: this.recording?.chunks });
    this.recording = undefined;
  }

  flush(): void {
    this.record();
    this.send(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  /** Adds what the buffer holds of the current section to its kept text. */
  private record(): void {
    const { recording } = this;
    if (!recording) return;
    recording.chunks.push(Buffer.from(this.buffer.subarray(recording.from, this.used)));
    recording.room -= this.used - recording.from;
    recording.from = 0;
    if (recording.room < 0) this.recording = undefined;
  }

  private send(bytes: Buffer): void {
    writeFileSync(this.descriptor, bytes);
    this.flushed += bytes.length;
  }
}

export function streamTo(file: string, write: (out: Output) => void): void {
  writeTo(file, (descriptor) => {
    const out = new Output(descriptor);
    write(out);
    out.flush();
  });
}
