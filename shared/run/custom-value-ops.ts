/** Answers what the engine asks about a custom value: how it shows, its cells, its order, operators and saving. */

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
import { ANY } from "../value/type.ts";

interface Subject {
  readonly kind: CustomTypeDefinition;
  readonly object: object;
  readonly sent: RawCustomValue;
}

export async function runCustomValueOp(call: Call, { value: sent, span, action }: CustomValueOp): Promise<void> {
  const object = decodeCustom(sent, span);
  const kind = customTypeNamed(sent.name) as CustomTypeDefinition;
  const subject = { kind, object, sent };
  const give = (result: unknown): void => call.answerValue(call.encoder.value(result, ANY), undefined);
  switch (action.kind) {
    case "show":
      // The engine would go on asking for as long as the answer held a custom value.
      return call.answerValue(call.encoder.asBaseValue.value(object, ANY), undefined);
    case "cell":
      return give(await cell(subject, action.member));
    case "compare":
      return call.reply(orderingReply(order(subject, action.right)));
    case "operate":
      return give(await apply(subject, meant(call, kind, action.operator, span), action.right));
    case "save":
      if (!kind.save)
        throw unsupported(`A ${kind.name} cannot be saved as it is`, "convert it first, as with `to json`");
      await kind.save(object, action.path);
      return call.reply(savedReply());
  }
}

async function cell({ kind, object }: Subject, { key, optional, ignoreCase }: PathMember): Promise<unknown> {
  const own = await kind.cell?.(object, key);
  if (own !== undefined) return own;
  const shown = kind.show(object);
  const columns = isRecord(shown) ? columnsOf(shown) : [];
  const isMatch = (name: string): boolean => (ignoreCase ? caseKey(name) === caseKey(String(key)) : name === key);
  const column = typeof key === "string" ? columns.findLast(isMatch) : undefined;
  let found: unknown;
  if (kind.cell) found = column === undefined || column === key ? undefined : await kind.cell(object, column);
  else if (column !== undefined) found = cellOf(shown as object, column);
  else if (Array.isArray(shown) && typeof key === "number") found = shown[key];
  if (found !== undefined || optional) return found;

  const near = typeof key === "string" ? suggestColumn(key, columns) : undefined;
  const what = typeof key === "string" ? "column" : "row";
  throw new NuError(`Cannot find ${what} ${typeof key === "string" ? excerpt(key) : key}`, {
    label: `this ${kind.name} has no such ${what}`,
    help: near === undefined || near === key ? undefined : `did you mean ${excerpt(near)}?`,
    code: `nu_evergreen::${what}_not_found`,
  });
}

/** NaN where there is none. Without `compare`, two values are equal if they have the same data or are the same handle. */
function order({ kind, object, sent }: Subject, right: Cursor): number {
  const other = peekKind(right) === "Custom" ? readCustom(payloadOf(right)) : undefined;
  if (other?.name !== kind.name) return Number.NaN;
  if (kind.compare) return kind.compare(object, decodeValue(right.fork(), ANY) as object);
  return Buffer.compare(sent.data, other.data) === 0 ? 0 : Number.NaN;
}

const BY_ORDER = new Map<string, (order: number) => boolean>([
  ["==", (order) => order === 0],
  ["<", (order) => order < 0],
  ["<=", (order) => order <= 0],
  [">", (order) => order > 0],
  [">=", (order) => order >= 0],
]);

const OPPOSITES = new Map([
  ["!=", "=="],
  ["!~", "=~"],
  ["not-in", "in"],
  ["not-starts-with", "starts-with"],
  ["not-ends-with", "ends-with"],
]);

/** Older releases send `/` for `//`. Its length tells it from `/`, but not from `/=`. */
function meant(call: Call, { name, operators }: CustomTypeDefinition, operator: string, { start, end }: Span): string {
  if (operator !== "/" || call.encoder.dialect.floorDivision || end - start !== 2) return operator;
  if (!operators?.["/"]) return "//";
  throw unsupported(`This Nushell does not tell \`//\` from \`/=\` on a ${name}`, "use `/`, or Nushell 0.104 or later");
}

async function apply(subject: Subject, operator: string, right: Cursor): Promise<unknown> {
  const result = await attempt(subject, operator, right);
  if (result !== undefined) return result;
  const opposite = OPPOSITES.get(operator);
  const holds = opposite && (await attempt(subject, opposite, right));
  if (typeof holds === "boolean") return !holds;
  throw unsupported(`\`${operator}\` does not work between ${subject.kind.name} and ${typeNameOf(right)}`);
}

async function attempt(subject: Subject, operator: string, right: Cursor): Promise<unknown> {
  const { kind, object } = subject;
  const own = await kind.operators?.[operator]?.(object, decodeValue(right.fork(), ANY));
  if (own !== undefined) return own;
  const isOrdered = operator === "==" || (kind.compare && typeNameOf(right) === kind.name);
  return isOrdered ? BY_ORDER.get(operator)?.(order(subject, right)) : undefined;
}

function unsupported(message: string, help?: string): NuError {
  return new NuError(message, { label: "not supported", help, code: "nu_evergreen::unsupported" });
}
