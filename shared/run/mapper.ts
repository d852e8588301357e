/** Decides how a function of one value meets each kind of input. */

import type { Cursor } from "../codec/cursor.ts";
import { Writer } from "../codec/writer.ts";
import { decodeValue, takesKind } from "../protocol/decode.ts";
import { metadataOf } from "../protocol/incoming.ts";
import { enterText, leaveValue, mismatch, payloadOf, peekKind, typeNameOf } from "../protocol/tagged.ts";
import type { Call, Pipeline } from "../session/call.ts";
import type { Inbound } from "../session/streams.ts";
import { type CellPath, type PathMember, pathFromText } from "../value/cell-path.ts";
import { wrongType } from "../value/error.ts";
import { parseType } from "../value/parse-type.ts";
import type { Parameter } from "../value/signature.ts";
import { ANY, type NuType } from "../value/type.ts";
import type { Value } from "../value/value.ts";
import type { Arguments, Behaviour } from "./definition.ts";
import { engineFor } from "./engine.ts";
import { flagHint } from "./hints.ts";
import { chunksOf, collectBytes, collectItems, collectText, isList } from "./input.ts";
import { liftStream, liftValue } from "./lift.ts";
import { type Replace, Rewriter } from "./rewriter.ts";
import type { Context } from "./routes.ts";
import { FileDecoder } from "./text-decoder.ts";

/** Takes its input piece by piece, as `bytes` or as decoded `text`. */
export type Fold<R> = ({ bytes(chunk: Uint8Array): void } | { text(piece: string): void }) & { end(): R };

/** What `textCommand` and `mapCommand` declare, without the types. */
export interface Mapping {
  readonly name: string;
  readonly takes: readonly string[];
  readonly returns: string;
  readonly check?: (args: Arguments, context: Pick<Context, "engine">) => void;
  readonly map: (value: Value, args: Arguments) => unknown;
  readonly mapUtf8?: (bytes: Uint8Array, start: number, end: number, args: Arguments) => unknown;
  readonly fold?: (args: Arguments) => Fold<unknown>;
  readonly mapTogether?: (texts: string[], args: Arguments) => unknown[];
  readonly keepsByteOrderMark?: boolean;
  readonly firstPath?: (args: Arguments) => CellPath | string | undefined;
}

export class Mapper {
  private readonly mapping: Mapping;
  private readonly takes: readonly NuType[];
  private readonly returns: NuType;
  private readonly expected: string;
  private readonly parameters: readonly Parameter[];

  constructor(mapping: Mapping, parameters: readonly Parameter[]) {
    this.parameters = parameters;
    this.mapping = mapping;
    this.takes = mapping.takes.map(parseType);
    this.returns = parseType(mapping.returns);
    this.expected = [
      ...new Set(this.takes.map(({ kind, text }) => (kind === "bigint" ? "int" : kind === "custom" ? text : kind))),
    ].join(" or ");
    if (this.takes.some(({ item }) => item)) throw new Error("`takes` names single values; lists of them follow");
    if (this.takes.some(({ kind }) => kind === "oneof")) throw new Error("list the alternatives in `takes` itself");
  }

  behaviour(): Behaviour {
    const { map, mapTogether } = this.mapping;
    return {
      types: () => this.types(),
      run: (call, args, input) => this.run(call, args, input),
      map,
      startsEarly: !mapTogether,
    };
  }

  /**
   * Older parsers trust the first pair that fits. Where cell paths decide the output, as for any list, the first pair
   * must therefore allow both outcomes.
   */
  private types(): ReturnType<Behaviour["types"]> {
    const { takes, returns } = this;
    const listOf = ({ text }: NuType): NuType => parseType(`list<${text}>`);
    const record = parseType("record");
    const records = takes.filter(({ kind }) => kind === "record");
    const single = (type: NuType): [NuType, NuType] => [type, returns];
    return [
      ...takes.filter(({ kind }) => kind !== "record").map(single),
      [record, records.length > 0 ? ANY : record],
      ...records.filter(({ columns }) => columns.size > 0).map(single),
      [listOf(ANY), listOf(ANY)],
      ...takes
        .filter(({ kind }) => kind !== "nothing" && kind !== "record")
        .map((type) => [listOf(type), listOf(returns)] as const),
      [listOf(record), listOf(records.length > 0 ? ANY : record)],
      // From 0.102 the engine checks input, and would put its own error in place of ours, which says what to do.
      [ANY, ANY],
    ];
  }

  private typeFor(kind: string): NuType | undefined {
    return this.takes.findLast((type) => takesKind(type, kind));
  }

  private customTypeFor(name: string): NuType | undefined {
    return this.takes.findLast(({ kind, text }) => kind === "any" || (kind === "custom" && text === name));
  }

  private async run(call: Call, args: Arguments, input: Pipeline): Promise<void> {
    const { check, map, mapTogether } = this.mapping;
    const { stream, value } = input;
    const paths = args.cellPaths as CellPath[];
    const first = this.mapping.firstPath?.(args);
    if (first !== undefined) paths.unshift(typeof first === "string" ? pathFromText(first) : first);
    check?.(args, {
      get engine() {
        return engineFor(call);
      },
    });
    if (mapTogether && paths.length === 0 && isList(input)) return this.runTogether(call, args, input, mapTogether);

    const takesNull = this.typeFor("Nothing") !== undefined;
    const hint = (path: readonly PathMember[]): string | undefined =>
      flagHint(
        path,
        this.parameters.filter(({ role, key }) => role === "flag" && !call.spans.has(key)),
      );
    const rewriter = new Rewriter(call, { paths, replace: this.replacer(call, args), takesNull, hint });
    if (value) return liftValue(call, rewriter, value, input.arrival);
    if (stream && isList(input)) return liftStream(call, rewriter, stream, input);

    const span = input.span ?? call.head;
    const found = stream ? "a byte stream" : "nothing";
    if (paths[0]) throw wrongType("a record or table for the cell paths", found, span, hint(paths[0].members));
    if (!stream && !takesNull) throw wrongType(this.expected, found, span, "pipe a value in");
    const result = stream ? await this.mapBytes(call, args, stream, input) : map(null, args);
    call.answerValue(call.encoder.value(result, this.returns), metadataOf(input)?.rest());
  }

  private replacer(call: Call, args: Arguments): Replace {
    const { map, mapUtf8, fold } = this.mapping;
    const { encoder } = call;
    const takesText = this.typeFor("String")?.kind === "string";
    return (cursor, kind, writer) => {
      if (takesText && kind === "String") {
        const after = enterText(cursor);
        const start = cursor.stringStart();
        const { bytes, at: end } = cursor;
        leaveValue(cursor, after);
        const result = mapUtf8?.(bytes, start, end, args) ?? map(bytes.toString("utf8", start, end), args);
        return encoder.write(writer, result, this.returns);
      }
      const type = kind === "Custom" ? this.customTypeFor(typeNameOf(cursor)) : this.typeFor(kind);
      if (!type) throw this.refusal(cursor, kind);
      const value = decodeValue(cursor, type);
      const result = fold && kind === "Binary" ? this.foldWhole(fold(args), value as Uint8Array) : map(value, args);
      encoder.write(writer, result, this.returns);
    };
  }

  private refusal(value: Cursor, kind: string): Error {
    const takesText = this.typeFor("String") !== undefined;
    let help: string | undefined;
    if (kind === "Record") help = "name the columns to work on after the command";
    if (this.typeFor("Nothing")) help ??= this.unwanted();
    if (kind === "Binary" && takesText) help = "say how it is encoded with `decode`";
    return mismatch(value, this.expected, help && takesText ? `${help}, or convert it with \`into string\`` : help);
  }

  /** For a command that needs no input, and got some by accident. */
  private unwanted(): string {
    return `a closure pipes its item into its first command; to give this one nothing, write \`null | ${this.mapping.name}\``;
  }

  /** Gives a fold its bytes, decoded if it wants text. */
  private feeder(fold: Fold<unknown>): { push(chunk: Uint8Array): void; end(): unknown } {
    if ("bytes" in fold) return { push: (chunk) => fold.bytes(chunk), end: () => fold.end() };
    const decoder = new FileDecoder(this.mapping.keepsByteOrderMark);
    return {
      push: (chunk) => fold.text(decoder.push(chunk)),
      end: () => {
        fold.text(decoder.end());
        return fold.end();
      },
    };
  }

  private foldWhole(fold: Fold<unknown>, bytes: Uint8Array): unknown {
    const feeder = this.feeder(fold);
    feeder.push(bytes);
    return feeder.end();
  }

  private async mapBytes(call: Call, args: Arguments, stream: Inbound, input: Pipeline): Promise<unknown> {
    const { map, fold, keepsByteOrderMark } = this.mapping;
    if (fold) {
      const feeder = this.feeder(fold(args));
      for await (const chunk of chunksOf(call, stream)) feeder.push(chunk);
      return feeder.end();
    }
    if (this.typeFor("String")) return map(await collectText(call, stream, keepsByteOrderMark), args);
    if (this.typeFor("Binary")) return map(await collectBytes(call, stream), args);
    throw wrongType(this.expected, "a byte stream", input.span ?? call.head);
  }

  private async runTogether(
    call: Call,
    args: Arguments,
    input: Pipeline,
    mapTogether: NonNullable<Mapping["mapTogether"]>,
  ): Promise<void> {
    const items = await collectItems(call, input);
    const texts = items.filter((item) => peekKind(item) === "String").map((item) => payloadOf(item).string());
    const results = mapTogether(texts, args).values();
    const list = call.encoder.open(new Writer(), "List").array(items.length);
    const replace: Replace = (cursor, kind, writer) => {
      if (kind !== "String") throw this.refusal(cursor, kind);
      cursor.skip();
      call.encoder.write(writer, results.next().value, this.returns);
    };
    const rewriter = new Rewriter(call, { paths: [], replace, takesNull: false });
    for (const item of items) rewriter.rewrite(item, list);
    call.answerValue(call.encoder.close(list), metadataOf(input)?.rest());
  }
}
