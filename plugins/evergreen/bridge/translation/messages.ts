/** The translators for whole messages, in both directions. */
import { type Cursor, enterWithId, haveSameIr, variantNameIn, Writer } from "#internal";
import { config } from "./config.ts";
import {
  listOf,
  type MessageEditor,
  mapOf,
  rewrite,
  skip,
  struct,
  type Translator,
  tuple,
  variants,
} from "./message-editor.ts";
import { signatures } from "./signatures.ts";
import { syntaxTree } from "./syntax.ts";
import { closure, pipeline, value } from "./values.ts";

const evaluatedCall = struct({ positional: listOf(value), named: listOf(tuple(skip, value)) });

/** Before 0.108 the payload is the key alone. Since then it is a map with the key and its options. */
function followPath(key: "index" | "column_name"): Translator {
  return (cursor, editor) => {
    const { from, to } = editor;
    if (from.followOptions === to.followOptions) return cursor.skip();
    rewrite(cursor, editor, (part) => {
      if (from.followOptions) return new Writer().copy(part.field(key).take().rest());
      const options = new Writer().map(3).string("optional").bool(false).string("casing").string("Sensitive");
      return options.string(key).copy(part.rest());
    });
  };
}

const operator = variants("Operator", {
  Assignment: variants("Assignment"),
  Bits: variants("Bits"),
  Boolean: variants("Boolean"),
  Comparison: variants("Comparison"),
  Math: variants("Math"),
});

const customValueOp = variants("CustomValueOp", {
  FollowPathInt: followPath("index"),
  FollowPathString: followPath("column_name"),
  PartialCmp: value,
  Operation: tuple(struct({ item: operator }), value),
});

const call = variants("Call", {
  Run: struct({ call: evaluatedCall, input: pipeline }),
  CustomValueOp: tuple(skip, customValueOp),
  GetCompletion: struct({ call: syntaxTree }),
});

const replyVariants = variants("Reply", { Signature: signatures, PipelineData: pipeline });

/** A release without the reply `Ok` expects an empty pipeline in its place. */
function reply(cursor: Cursor, editor: MessageEditor): void {
  const isUnknownOk = cursor.fork().variant() === "Ok" && !variantNameIn(editor.to, "Reply", "Ok");
  if (isUnknownOk) rewrite(cursor, editor, () => new Writer().plain({ PipelineData: "Empty" }));
  else replyVariants(cursor, editor);
}

const engineCall = variants("EngineCall", {
  AddEnvVar: tuple(skip, value),
  EvalClosure: struct({ closure: struct({ item: closure }), positional: listOf(value), input: pipeline }),
  CallDecl: struct({ call: evaluatedCall, input: pipeline }),
});

const engineCallResponse = variants("EngineCallResponse", {
  PipelineData: pipeline,
  ValueMap: mapOf(value),
  Config: config,
  IrBlock(cursor, editor) {
    if (!haveSameIr(editor.from, editor.to)) editor.fail("the two releases compile blocks differently (GetBlockIR)");
    cursor.skip();
  },
});

export const message: Translator = variants("Message", {
  Call: tuple(skip, call),
  CallResponse: tuple(skip, reply),
  EngineCall: struct({ call: engineCall }),
  EngineCallResponse: tuple(skip, engineCallResponse),
  Data: tuple(skip, variants("Item", { List: value })),
  Signal: variants("Signal"),
  Option: variants("Option"),
});

/** Between two sides of the same release, only signatures are edited. */
export const signaturesOnly: Translator = (cursor, editor) => {
  if (cursor.variant() !== "CallResponse") return;
  enterWithId(cursor);
  if (cursor.variant() === "Signature") signatures(cursor, editor);
};
