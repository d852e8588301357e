/** What the stand-in plugins share. They speak JSON by hand, so that a bug in the core cannot hide one in the bridge. */

/** A command's entry in the reply to `Signature`, with only the fields that every release requires. */
export function signature(name: string, fields: object = {}, examples: readonly object[] = []): object {
  const sig = {
    name,
    description: "",
    extra_description: "",
    search_terms: [],
    required_positional: [],
    optional_positional: [],
    named: [],
    input_output_types: [],
    allow_variants_without_examples: true,
    is_filter: false,
    creates_scope: false,
    allows_unknown_args: false,
    category: "Default",
  };
  return { sig: { ...sig, ...fields }, examples };
}

export function valueReply(value: object): object {
  return { PipelineData: { Value: [value, null] } };
}
