/** Runs a function of one value over whatever the pipeline brings: a value, a list, a stream, or cells of those. */

import type { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { Cancelled } from "../../guard/checkpoint.ts";
import { metadataOf } from "../../protocol/incoming.ts";
import { enterPayload, peekKind, readKind, typeMismatch } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { ANY } from "../../value/type.ts";
import type { CellEditor } from "./cell-editor.ts";

/** About the size of an int on the wire. */
const SMALL_VALUE = 48;

export async function editValue(call: Call, rewriter: CellEditor, value: Cursor): Promise<void> {
  const kind = peekKind(value);
  if (kind === "Error") throw typeMismatch(value, "a value");
  const writer = new Writer();
  const cursor = value.fork();
  if (kind === "List") {
    readKind(cursor);
    const after = enterPayload(cursor);
    const count = cursor.array();
    call.encoder.open(writer.expect(Math.max(cursor.end - cursor.at, count * SMALL_VALUE)), "List").array(count);
    for (let row = 0; row < count; row++) {
      rewriter.edit(cursor, writer);
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
    }
    call.encoder.close(writer);
    cursor.skip(after);
  } else rewriter.edit(cursor, writer);
  // The metadata lies behind the value.
  call.answerValue(writer, cursor.peek() === "nil" ? undefined : cursor.take().rest());
}

/** As with the built-ins, an item that fails becomes an error value, and the stream goes on. */
export async function editStream(
  call: Call,
  rewriter: CellEditor,
  items: StreamReader,
  input: PipelineData,
): Promise<void> {
  const output = call.answerStream("list", metadataOf(input)?.rest());
  const writer = new Writer();
  while (await items.more()) {
    call.timeSlice.start();
    while (items.hasItem) {
      writer.length = 0;
      try {
        rewriter.edit(items.take(), writer);
        output.send(writer);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        output.send(call.encoder.value(call.toUserError(error), ANY));
      }
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
    }
  }
  call.end();
}
