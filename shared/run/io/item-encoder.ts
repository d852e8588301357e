import { Writer } from "../../codec/writer.ts";
import { type StreamKind, writeChunk } from "../../protocol/outgoing.ts";
import type { Call } from "../../session/call.ts";
import { NuError } from "../../value/error.ts";
import type { NuType } from "../../value/type.ts";

/** Encodes the items of one outgoing stream. Each result is valid until the next item is encoded. */
export class ItemEncoder {
  private readonly call: Call;
  private readonly kind: StreamKind;
  private readonly type: NuType;
  private readonly writer = new Writer();
  /** The first half of a surrogate pair that ended the last piece of text. The next piece may have the other half. */
  private heldSurrogate = "";

  constructor(call: Call, kind: StreamKind, type: NuType) {
    this.call = call;
    this.kind = kind;
    this.type = type;
  }

  /** A `NuError` can be an item of a list, but in a byte stream it is thrown. */
  encode(item: unknown): Writer {
    const { call, writer } = this;
    writer.length = 0;
    if (this.kind !== "list") return writeChunk(writer, this.toChunk(item));
    call.encoder.write(writer, item instanceof NuError ? call.toUserError(item) : item, this.type);
    return writer;
  }

  /** Returns a last item to send, if any text was held back. */
  end(): Writer | undefined {
    return this.heldSurrogate ? this.encode(new Uint8Array()) : undefined;
  }

  private toChunk(chunk: unknown): Uint8Array {
    const held = this.heldSurrogate;
    this.heldSurrogate = "";
    if (chunk instanceof Uint8Array) return held ? Buffer.concat([Buffer.from(held), chunk]) : chunk;
    if (typeof chunk !== "string")
      throw chunk instanceof NuError
        ? chunk
        : new TypeError("a chunk of a byte stream must be a string or a Uint8Array");
    const text = held + chunk;
    if ((text.charCodeAt(text.length - 1) & 0xfc00) !== 0xd800) return Buffer.from(text);
    this.heldSurrogate = text.slice(-1);
    return Buffer.from(text.slice(0, -1));
  }
}
