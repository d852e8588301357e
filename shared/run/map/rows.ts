/** Passes each row of the input to a `CellEditor`, and replies in the same form: a value, a list or a stream. */

import type { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { Cancelled } from "../../guard/checkpoint.ts";
import { readMetadata } from "../../protocol/incoming.ts";
import { enterPayload, peekKind, readKind, typeMismatch } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { ANY } from "../../value/type.ts";
import type { CellEditor } from "./cell-editor.ts";

/** Roughly the encoded size of an int, for reserving the output buffer. */
const TYPICAL_VALUE_SIZE = 48;

/** Edits a single value or each row of a list. An error in any row fails the whole call. */
export async function editValue(call: Call, editor: CellEditor, value: Cursor): Promise<void> {
  const kind = peekKind(value);
  if (kind === "Error") throw typeMismatch(value, "a value");
  const writer = new Writer();
  const cursor = value.fork();
  if (kind === "List") {
    readKind(cursor);
    const trailingValues = enterPayload(cursor);
    const count = cursor.array();
    call.encoder
      .writePrefix(writer.preallocate(Math.max(cursor.end - cursor.at, count * TYPICAL_VALUE_SIZE)), "List")
      .array(count);
    for (let row = 0; row < count; row++) {
      editor.edit(cursor, writer, row);
      if (call.timeSlice.shouldYield) await call.timeSlice.yield();
    }
    call.encoder.writeSuffix(writer);
    cursor.skip(trailingValues);
  } else editor.edit(cursor, writer);
  // The pipeline's metadata follows the value in the message.
  call.replyWithValue(writer, cursor.peek() === "nil" ? undefined : cursor.take().rest());
}

/** Edits each item of a stream. As with built-in commands, an item that fails becomes an error value in the output. */
export async function editStream(
  call: Call,
  editor: CellEditor,
  items: StreamReader,
  input: PipelineData,
): Promise<void> {
  const output = call.replyWithStream("list", readMetadata(input)?.rest());
  const writer = new Writer();
  let row = 0;
  while (await items.waitForItem()) {
    call.timeSlice.start();
    while (items.hasItem) {
      writer.length = 0;
      try {
        editor.edit(items.take(), writer, row++);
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
