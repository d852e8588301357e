/** Builds the messages that Nushell sends, for tests of situations that a real Nushell cannot produce on demand. */

export const SPAN = { start: 0, end: 0 } as const;

export function hello(version = "0.115.1", overrides: object = {}): object {
  return { Hello: { protocol: "nu-plugin", version, features: [], ...overrides } };
}

export function value(kind: string, val: unknown): object {
  return { [kind]: { val, span: SPAN } };
}

export function run(id: number, name: string, input: unknown = "Empty", ...positional: object[]): object {
  return { Call: [id, { Run: { name, call: { head: SPAN, positional, named: [] }, input } }] };
}

export function textInput(text: string): object {
  return { Value: [value("String", text), null] };
}

export function listInput(id: number): object {
  return { ListStream: { id, span: SPAN, metadata: null } };
}

export function bytesInput(id: number): object {
  return { ByteStream: { id, span: SPAN, type: "Unknown", metadata: null } };
}

export function item(id: number, text: string): object {
  return { Data: [id, { List: value("String", text) }] };
}

export function chunk(id: number, text: string): object {
  return { Data: [id, { Raw: { Ok: [...Buffer.from(text)] } }] };
}

export const INTERRUPT = { Signal: "Interrupt" } as const;
