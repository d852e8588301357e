/**
 * `run/map/` runs an element-wise command: it applies the plugin author's function of one value to any input. The input
 * passes through four stages, and stays encoded until the last:
 *
 * 1. `MapRunner` (here) chooses by the kind of input. It handles byte streams and empty input itself.
 * 2. `rows.ts` loops over the rows of a list or stream, and sends the reply.
 * 3. `CellEditor` follows the cell paths within one row, and copies everything else unchanged.
 * 4. `cell-replacer.ts` decodes one cell, calls the author's function, and encodes the result.
 */

import { Writer } from "../../codec/writer.ts";
import { readMetadata } from "../../protocol/incoming.ts";
import { payloadOf, peekKind } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { type CellPath, type PathMember, parseCellPathArgument } from "../../value/cell-path.ts";
import { wrongTypeError } from "../../value/error.ts";
import type { Parameter } from "../../value/signature.ts";
import type { Arguments, CommandRunner } from "../definition.ts";
import { createEngine } from "../engine/engine.ts";
import { collectBytes, collectItems, collectText, isList, readChunks } from "../io/input.ts";
import { CellEditor, type CellReplacer } from "./cell-editor.ts";
import { createCellReplacer, unsupportedInputError } from "./cell-replacer.ts";
import { type MapDefinition, MapTypes } from "./definition.ts";
import { flagHint } from "./flag-hint.ts";
import { toByteFold } from "./fold.ts";
import { editStream, editValue } from "./rows.ts";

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
    const { check, mapTogether } = this.definition;
    const { stream, value } = input;
    const paths = args.cellPaths as CellPath[];
    const firstPath = this.definition.firstPath?.(args);
    if (firstPath !== undefined)
      paths.unshift(typeof firstPath === "string" ? parseCellPathArgument(firstPath) : firstPath);
    check?.(args, {
      get engine() {
        return createEngine(call);
      },
    });
    if (mapTogether && paths.length === 0 && isList(input)) return this.runOnWholeList(call, args, input, mapTogether);

    const { acceptsNull } = this.types;
    const hint = (path: readonly PathMember[]): string | undefined =>
      flagHint(
        path,
        this.parameters.filter(({ role, key }) => role === "flag" && !call.hasArgument(key)),
      );
    const replace = createCellReplacer(this.definition, this.types, call.encoder, args);
    const editor = new CellEditor(call, { paths, replace, acceptsNull, hint });
    if (value) return editValue(call, editor, value);
    if (stream && isList(input)) return editStream(call, editor, stream, input);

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
    if (this.types.forKind("String")) return map(await collectText(call, stream, keepsByteOrderMark), args);
    if (this.types.forKind("Binary")) return map(await collectBytes(call, stream), args);
    throw wrongTypeError(this.types.expected, "a byte stream", input.span ?? call.head);
  }

  /** For `mapTogether`: collects the list, maps all of its strings in one call, and puts each result in its place. */
  private async runOnWholeList(
    call: Call,
    args: Arguments,
    input: PipelineData,
    mapTogether: NonNullable<MapDefinition["mapTogether"]>,
  ): Promise<void> {
    const items = await collectItems(call, input);
    const texts = items.filter((item) => peekKind(item) === "String").map((item) => payloadOf(item).string());
    const results = mapTogether(texts, args).values();
    const list = call.encoder.writePrefix(new Writer(), "List").array(items.length);
    const replace: CellReplacer = (cursor, kind, writer) => {
      if (kind !== "String") throw unsupportedInputError(this.definition, this.types, cursor, kind);
      cursor.skip();
      call.encoder.write(writer, results.next().value, this.types.returns);
    };
    const editor = new CellEditor(call, { paths: [], replace, acceptsNull: false });
    for (const item of items) editor.edit(item, list);
    call.replyWithValue(call.encoder.writeSuffix(list), readMetadata(input)?.rest());
  }
}
