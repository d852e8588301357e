/** Decides how a function of one value meets each kind of input. */

import { Writer } from "../../codec/writer.ts";
import { metadataOf } from "../../protocol/incoming.ts";
import { payloadOf, peekKind } from "../../protocol/raw-value.ts";
import type { Call } from "../../session/call.ts";
import type { StreamReader } from "../../session/stream-reader.ts";
import type { PipelineData } from "../../session/streams.ts";
import { type CellPath, type PathMember, pathFromText } from "../../value/cell-path.ts";
import { wrongType } from "../../value/error.ts";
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
  private readonly mapping: MapDefinition;
  private readonly types: MapTypes;
  private readonly parameters: readonly Parameter[];

  constructor(mapping: MapDefinition, parameters: readonly Parameter[]) {
    this.mapping = mapping;
    this.types = new MapTypes(mapping);
    this.parameters = parameters;
  }

  behaviour(): CommandRunner {
    const { map } = this.mapping;
    return {
      types: () => this.types.inputOutputTypes(),
      run: (call, args, input) => this.run(call, args, input),
      map,
    };
  }

  private async run(call: Call, args: Arguments, input: PipelineData): Promise<void> {
    const { check, map, mapTogether } = this.mapping;
    const { stream, value } = input;
    const paths = args.cellPaths as CellPath[];
    const first = this.mapping.firstPath?.(args);
    if (first !== undefined) paths.unshift(typeof first === "string" ? pathFromText(first) : first);
    check?.(args, {
      get engine() {
        return createEngine(call);
      },
    });
    if (mapTogether && paths.length === 0 && isList(input)) return this.runTogether(call, args, input, mapTogether);

    const takesNull = this.types.forKind("Nothing") !== undefined;
    const hint = (path: readonly PathMember[]): string | undefined =>
      flagHint(
        path,
        this.parameters.filter(({ role, key }) => role === "flag" && !call.hasArgument(key)),
      );
    const replace = createCellReplacer(this.mapping, this.types, call.encoder, args);
    const rewriter = new CellEditor(call, { paths, replace, takesNull, hint });
    if (value) return editValue(call, rewriter, value);
    if (stream && isList(input)) return editStream(call, rewriter, stream, input);

    const span = input.span ?? call.head;
    const found = stream ? "a byte stream" : "nothing";
    if (paths[0]) throw wrongType("a record or table for the cell paths", found, span, hint(paths[0].members));
    if (!stream && !takesNull) throw wrongType(this.types.expected, found, span, "pipe a value in");
    const result = stream ? await this.mapBytes(call, args, stream, input) : map(null, args);
    call.answerValue(call.encoder.value(result, this.types.returns), metadataOf(input)?.rest());
  }

  private async mapBytes(call: Call, args: Arguments, stream: StreamReader, input: PipelineData): Promise<unknown> {
    const { map, fold, keepsByteOrderMark } = this.mapping;
    if (fold) {
      const folding = toByteFold(fold(args), keepsByteOrderMark);
      for await (const chunk of readChunks(call, stream)) folding.bytes(chunk);
      return folding.end();
    }
    if (this.types.forKind("String")) return map(await collectText(call, stream, keepsByteOrderMark), args);
    if (this.types.forKind("Binary")) return map(await collectBytes(call, stream), args);
    throw wrongType(this.types.expected, "a byte stream", input.span ?? call.head);
  }

  private async runTogether(
    call: Call,
    args: Arguments,
    input: PipelineData,
    mapTogether: NonNullable<MapDefinition["mapTogether"]>,
  ): Promise<void> {
    const items = await collectItems(call, input);
    const texts = items.filter((item) => peekKind(item) === "String").map((item) => payloadOf(item).string());
    const results = mapTogether(texts, args).values();
    const list = call.encoder.open(new Writer(), "List").array(items.length);
    const replace: CellReplacer = (cursor, kind, writer) => {
      if (kind !== "String") throw unsupportedInputError(this.mapping, this.types, cursor, kind);
      cursor.skip();
      call.encoder.write(writer, results.next().value, this.types.returns);
    };
    const rewriter = new CellEditor(call, { paths: [], replace, takesNull: false });
    for (const item of items) rewriter.edit(item, list);
    call.answerValue(call.encoder.close(list), metadataOf(input)?.rest());
  }
}
