/**
 * `run/map/` runs an element-wise command: it applies the plugin author's function of one value to any input. The input
 * passes through four stages, and stays encoded until the last:
 *
 * 1. `MapRunner` (here) chooses by the kind of input. It handles byte streams, empty input and the advanced options.
 * 2. `rows.ts` loops over the rows of a list or stream, and sends the reply.
 * 3. `CellEditor` follows the cell paths within one row, and copies everything else unchanged.
 * 4. `cell-replacer.ts` decodes one cell, calls the author's function, and encodes the result.
 */

import type { Cursor } from "../../codec/cursor.ts";
import { Writer } from "../../codec/writer.ts";
import { coerceString } from "../../protocol/decode.ts";
import { undoCoercion } from "../../protocol/encode.ts";
import { readMetadata } from "../../protocol/incoming.ts";
import { payloadOf, peekKind } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { type CellPath, parseCellPathArgument } from "../../value/cell-path.ts";
import { receivedValue } from "../../value/coercion.ts";
import { wrongTypeError } from "../../value/error.ts";
import type { Parameter } from "../../value/signature.ts";
import { requireSynchronous } from "../../value/synchronous.ts";
import { ANY } from "../../value/type.ts";
import type { Arguments, CommandRunner } from "../definition.ts";
import { createEngine } from "../engine/engine.ts";
import { collectBytes, collectItems, collectText, collectTextOrBytes, isList, readChunks } from "../io/input.ts";
import { sendResult } from "../io/output.ts";
import { CellEditor, type CellReplacer, type Path } from "./cell-editor.ts";
import { createCellReplacer } from "./cell-replacer.ts";
import { type MapDefinition, MapTypes } from "./definition.ts";
import { flagHint } from "./flag-hint.ts";
import { toByteFold } from "./fold.ts";
import { editStream, editValue } from "./rows.ts";
import { unsupportedInputError } from "./type-hint.ts";

export class MapRunner {
  private readonly definition: MapDefinition;
  private readonly types: MapTypes;
  private readonly parameters: readonly Parameter[];

  constructor(definition: MapDefinition, parameters: readonly Parameter[]) {
    this.definition = definition;
    this.types = new MapTypes(definition);
    this.parameters = parameters;
  }

  toCommandRunner(): CommandRunner {
    const { map } = this.definition;
    return {
      types: () => this.types.inputOutputTypes(),
      run: (call, args, input) => this.run(call, args, input),
      map,
    };
  }

  private run(call: Call, args: Arguments, input: PipelineData): Promise<void> {
    const paths = args.cellPaths as CellPath[];
    const firstPath = requireSynchronous("firstPath", this.definition.firstPath?.(args));
    if (firstPath !== undefined)
      paths.unshift(typeof firstPath === "string" ? parseCellPathArgument(firstPath) : firstPath);
    const checked = this.definition.check?.(args, {
      get engine() {
        return createEngine(call);
      },
    });
    if (!(checked instanceof Promise)) return this.runChecked(call, args, paths, input);
    return checked.then(() => {
      call.timeSlice.start();
      return this.runChecked(call, args, paths, input);
    });
  }

  private runChecked(call: Call, args: Arguments, paths: readonly CellPath[], input: PipelineData): Promise<void> {
    const { mapTogether, mapToStream, selectsAllStrings } = this.definition;
    const { stream, value } = input;
    const { acceptsNull } = this.types;
    const hint = (path: Path): string | undefined =>
      flagHint(
        path,
        this.parameters.filter(({ role, key }) => role === "flag" && !call.hasArgument(key)),
      );
    const createEditor = (replace: CellReplacer): CellEditor =>
      new CellEditor(call, { paths, replace, acceptsNull, selectsAllStrings, hint });
    const isInList = isList(input);
    const kind = value && peekKind(value);
    if (mapTogether && (isInList || kind === "Record")) {
      return this.runTogether(call, input, createEditor, (texts) =>
        requireSynchronous("mapTogether", mapTogether(texts, args)),
      );
    }
    if (mapToStream && paths.length === 0 && (kind === "String" || input.kind === "ByteStream")) {
      return this.runToStream(call, input, (text) => mapToStream(text, args));
    }

    const editor = createEditor(createCellReplacer(this.definition, this.types, call.encoder, args, isInList));
    if (value) return editValue(call, editor, value);
    if (stream && isInList) return editStream(call, editor, stream, input);

    const span = input.span ?? call.head;
    const found = stream ? "a byte stream" : "nothing";
    if (paths[0]) throw wrongTypeError("a record or table for the cell paths", found, span, hint(paths[0].members));
    if (!stream && !acceptsNull)
      throw wrongTypeError(this.types.expected, found, span, "pipe a value into this command");
    return this.runOnBytesOrNothing(call, args, input);
  }

  private async runOnBytesOrNothing(call: Call, args: Arguments, input: PipelineData): Promise<void> {
    const { stream } = input;
    const { map } = this.definition;
    const result = stream ? await this.mapBytes(call, args, stream, input) : map(null, args);
    call.replyWithValue(call.encoder.value(result, this.types.returns), readMetadata(input)?.rest());
  }

  private async mapBytes(call: Call, args: Arguments, stream: StreamReader, input: PipelineData): Promise<unknown> {
    const { map, fold, keepsByteOrderMark } = this.definition;
    if (fold) {
      const byteFold = toByteFold(fold(args), keepsByteOrderMark);
      for await (const chunk of readChunks(call, stream)) byteFold.bytes(chunk);
      return byteFold.end();
    }
    const [textType, binaryType] = [this.types.forKind("String"), this.types.forKind("Binary")];
    if (binaryType && (!textType || input.bytesType === "Binary")) return map(await collectBytes(call, stream), args);
    if (!textType) throw wrongTypeError(this.types.expected, "a byte stream", input.span ?? call.head);
    const contents = await (binaryType
      ? collectTextOrBytes(call, stream)
      : collectText(call, stream, keepsByteOrderMark));
    const cell = typeof contents === "string" ? coerceString(contents, textType) : contents;
    return undoCoercion(map(receivedValue(cell), args), cell, this.types.returns);
  }

  private async runToStream(call: Call, input: PipelineData, mapText: (text: string) => unknown): Promise<void> {
    const text = input.stream
      ? await collectText(call, input.stream, this.definition.keepsByteOrderMark)
      : payloadOf(input.value as Cursor).string();
    const metadata = (): Uint8Array | undefined => readMetadata(input)?.rest();
    await sendResult(call, mapText(text), { type: this.types.returns, metadata, needsThrottle: false });
  }

  /** Collects the input, maps the strings that each path selects in one call, and puts each result in its place. */
  private async runTogether(
    call: Call,
    input: PipelineData,
    createEditor: (replace: CellReplacer) => CellEditor,
    mapTexts: (texts: string[]) => unknown[],
  ): Promise<void> {
    const isInList = isList(input);
    const rows = isInList ? await collectItems(call, input) : [input.value as Cursor];
    const editRows = (replace: CellReplacer): Writer => {
      const editor = createEditor(replace);
      const writer = isInList ? call.encoder.writePrefix(new Writer(), "List").array(rows.length) : new Writer();
      for (const [index, row] of rows.entries()) editor.edit(row.fork(), writer, isInList ? index : undefined);
      return isInList ? call.encoder.writeSuffix(writer) : writer;
    };

    const columns = new Map<Path, string[]>();
    editRows((value, kind, writer, path) => {
      if (kind !== "String") throw unsupportedInputError(this.definition, this.types, { value, path, isInList });
      columns.getOrInsert(path, []).push(payloadOf(value.take()).string());
      // This pass only collects, but a later path must still find a string in the cell.
      call.encoder.write(writer, "", ANY);
    });
    const results = new Map(Array.from(columns, ([path, texts]) => [path, mapTexts(texts).values()]));
    const edited = editRows((value, _, writer, path) => {
      value.skip();
      call.encoder.write(writer, results.get(path)?.next().value, this.types.returns);
    });
    call.replyWithValue(edited, readMetadata(input)?.rest());
  }
}
