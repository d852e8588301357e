/** Handles the engine's operations on a custom value: base value, cell paths, comparison, operators and saving. */

import type { Cursor } from "../codec/cursor.ts";
import { type RawCustomValue, readCustom } from "../protocol/custom.ts";
import { type CustomValueOp, orderingReply, savedReply } from "../protocol/custom-value-ops.ts";
import { decodeCustom, decodeValue } from "../protocol/decode.ts";
import { payloadOf, peekKind, typeNameOf } from "../protocol/raw-value.ts";
import type { Call } from "../session/call.ts";
import type { PathMember } from "../value/cell-path.ts";
import { caseKey, suggestColumn } from "../value/columns.ts";
import { type CustomTypeDefinition, customTypeNamed } from "../value/custom.ts";
import { excerpt, NuError, type Span } from "../value/error.ts";
import { cellOf, columnsOf, isRecord } from "../value/record.ts";
import { requireSynchronous } from "../value/synchronous.ts";
import { ANY } from "../value/type.ts";

/** The custom value that is operated on, both decoded and as the engine sent it. */
interface Operand {
  readonly type: CustomTypeDefinition;
  readonly object: object;
  readonly raw: RawCustomValue;
}

export async function runCustomValueOp(call: Call, { value: raw, span, action }: CustomValueOp): Promise<void> {
  const object = decodeCustom(raw, span);
  const type = customTypeNamed(raw.name) as CustomTypeDefinition;
  const operand = { type, object, raw };
  const replyWith = (result: unknown): void => call.replyWithValue(call.encoder.value(result, ANY), undefined);
  switch (action.kind) {
    case "show":
      // A base value must contain no custom values, or the engine would keep requesting theirs.
      return call.replyWithValue(call.encoder.asBaseValue.value(object, ANY), undefined);
    case "cell":
      return replyWith(await followCellPath(operand, action.member));
    case "compare":
      return call.reply(orderingReply(compare(operand, action.right)));
    case "operate":
      return replyWith(await applyOperator(operand, resolveOperator(call, type, action.operator, span), action.right));
    case "save":
      if (!type.save)
        throw unsupportedError(
          `A ${type.name} cannot be saved directly`,
          "convert it first, for example with `to json`",
        );
      await type.save(object, action.path);
      return call.reply(savedReply());
  }
}

/** Uses the type's `cell` callback if it has one, and otherwise looks in the base value. */
async function followCellPath({ type, object }: Operand, { key, optional, ignoreCase }: PathMember): Promise<unknown> {
  const result = await type.cell?.(object, key);
  if (result !== undefined) return result;
  const baseValue = requireSynchronous("show", type.show(object));
  const columns = isRecord(baseValue) ? columnsOf(baseValue) : [];
  const isMatch = (name: string): boolean => (ignoreCase ? caseKey(name) === caseKey(String(key)) : name === key);
  const column = typeof key === "string" ? columns.findLast(isMatch) : undefined;
  let found: unknown;
  if (type.cell) found = column === undefined || column === key ? undefined : await type.cell(object, column);
  else if (column !== undefined) found = cellOf(baseValue as object, column);
  else if (Array.isArray(baseValue) && typeof key === "number") found = baseValue[key];
  if (found !== undefined || optional) return found;

  const suggestion = typeof key === "string" ? suggestColumn(key, columns) : undefined;
  const what = typeof key === "string" ? "column" : "row";
  throw new NuError(`Cannot find ${what} ${typeof key === "string" ? excerpt(key) : key}`, {
    label: `this ${type.name} has no such ${what}`,
    help: suggestion === undefined || suggestion === key ? undefined : `did you mean ${excerpt(suggestion)}?`,
    code: `nu_evergreen::${what}_not_found`,
  });
}

/** Returns NaN if the values are unordered. Without a `compare` callback, values are equal if their bytes are. */
function compare({ type, object, raw }: Operand, right: Cursor): number {
  const other = peekKind(right) === "Custom" ? readCustom(payloadOf(right)) : undefined;
  if (other?.name !== type.name) return Number.NaN;
  if (type.compare)
    return requireSynchronous("compare", type.compare(object, decodeValue(right.fork(), ANY) as object));
  return Buffer.compare(raw.data, other.data) === 0 ? 0 : Number.NaN;
}

const COMPARISONS = new Map<string, (ordering: number) => boolean>([
  ["==", (ordering) => ordering === 0],
  ["<", (ordering) => ordering < 0],
  ["<=", (ordering) => ordering <= 0],
  [">", (ordering) => ordering > 0],
  [">=", (ordering) => ordering >= 0],
]);

/** Operators that a type need not define, since they are the negation of another. */
const NEGATIONS = new Map([
  ["!=", "=="],
  ["!~", "=~"],
  ["not-in", "in"],
  ["not-starts-with", "starts-with"],
  ["not-ends-with", "ends-with"],
]);

/** Releases before 0.104 send `/` for `//`. The length of its span distinguishes it from `/`, but not from `/=`. */
function resolveOperator(
  call: Call,
  { name, operators }: CustomTypeDefinition,
  operator: string,
  { start, end }: Span,
): string {
  if (operator !== "/" || call.encoder.dialect.floorDivision || end - start !== 2) return operator;
  if (!operators?.["/"]) return "//";
  throw unsupportedError(
    `This Nushell version cannot distinguish \`//\` from \`/=\` on a ${name}`,
    "use `/`, or Nushell 0.104 or later",
  );
}

async function applyOperator(operand: Operand, operator: string, right: Cursor): Promise<unknown> {
  const result = await tryOperator(operand, operator, right);
  if (result !== undefined) return result;
  const negated = NEGATIONS.get(operator);
  const negatedResult = negated && (await tryOperator(operand, negated, right));
  if (typeof negatedResult === "boolean") return !negatedResult;
  throw unsupportedError(`\`${operator}\` does not work between ${operand.type.name} and ${typeNameOf(right)}`);
}

async function tryOperator(operand: Operand, operator: string, right: Cursor): Promise<unknown> {
  const { type, object } = operand;
  const result = await type.operators?.[operator]?.(object, decodeValue(right.fork(), ANY));
  if (result !== undefined) return result;
  const isOrdered = operator === "==" || (type.compare && typeNameOf(right) === type.name);
  return isOrdered ? COMPARISONS.get(operator)?.(compare(operand, right)) : undefined;
}

function unsupportedError(message: string, help?: string): NuError {
  return new NuError(message, { label: "not supported", help, code: "nu_evergreen::unsupported" });
}
