//! Values, signatures, streams and errors.

use crate::{eras, give, Command, Outcome};
use nu_plugin::{EngineInterface, EvaluatedCall};
use nu_protocol::ast::{CellPath, PathMember, RangeInclusion};
use nu_protocol::{record, Category, LabeledError, PipelineData, Range, Signature, Span, SyntaxShape, Type, Value};

pub fn commands() -> Vec<Command> {
    vec![
        Command { name: "sampler values", sign: |it| it, run: |_, call, _| give(all(call.head)) },
        Command { name: "sampler echo", sign: |it| it, run: |_, _, input| Ok(input) },
        Command { name: "sampler show", sign: sign_show, run: show },
        Command { name: "sampler count", sign: |it| it, run: count },
        Command { name: "sampler ranges", sign: |it| it, run: ranges },
        Command { name: "sampler bytes", sign: |it| it, run: bytes },
        Command { name: "sampler fail", sign: |it| it, run: |_, call, _| Err(error(call.head)) },
    ]
}

fn range(start: Value, next: Value, end: Value, inclusion: RangeInclusion) -> Value {
    let span = start.span();
    Value::range(Range::new(start, next, end, inclusion, span).expect("a sound range"), span)
}

fn up_to(end: i64, span: Span) -> Value {
    range(Value::int(0, span), Value::nothing(span), Value::int(end, span), RangeInclusion::Inclusive)
}

fn path(span: Span) -> Value {
    let column = PathMember::String {
        val: "a \"b\"".into(),
        span,
        optional: true,
        #[cfg(feature = "from105")]
        casing: Default::default(),
    };
    Value::cell_path(CellPath { members: vec![column, PathMember::int(2, false, span)] }, span)
}

pub fn all(span: Span) -> Value {
    let (int, float) = (|n| Value::int(n, span), |n| Value::float(n, span));
    let cells = record! {
        "nothing" => Value::nothing(span),
        "bool" => Value::bool(true, span),
        "int" => int(i64::MIN),
        "float" => float(2.0),
        "string" => Value::string("\u{feff}é👍", span),
        "filesize" => Value::filesize(1000, span),
        "duration" => Value::duration(-5, span),
        "date" => Value::date("2024-01-02T03:04:05.123456789+05:30".parse().expect("a date"), span),
        "binary" => Value::binary([0, 128, 255], span),
        "glob" => Value::glob("*.rs", false, span),
        "range" => range(int(9), int(7), int(1), RangeInclusion::RightExclusive),
        "floats" => range(float(0.5), float(1.0), float(2.0), RangeInclusion::Inclusive),
        "path" => path(span),
        "2" => Value::list(vec![up_to(1, span)], span),
        "CellPath" => Value::record(record! { "val" => Value::string("$.a", span), "data_source" => int(1) }, span),
    };
    Value::record(cells, span)
}

/// A signature that uses the variants of this release that other releases lack.
fn sign_show(signature: Signature) -> Signature {
    let columns = SyntaxShape::Record(vec![("a".to_string(), SyntaxShape::Int)].into());
    let mut signature = signature
        .rest("values", SyntaxShape::Any, "What to show")
        .named("cell", SyntaxShape::CellPath, "A cell path", None)
        .named("either", SyntaxShape::OneOf(vec![SyntaxShape::Range, columns]), "One of two", None)
        .input_output_type(Type::Nothing, Type::Any);
    for flag in &mut signature.named {
        flag.default_value = (flag.long == "cell").then(|| path(Span::unknown()));
        #[cfg(feature = "from108")]
        if flag.long == "either" {
            flag.completion = Some(nu_protocol::Completion::new_list(&["one", "two"]));
        }
    }
    #[cfg(not(feature = "from101"))]
    let signature = signature.input_output_type(Type::ListStream, Type::Signature).category(Category::Debug);
    #[cfg(feature = "from101")]
    let signature = signature.category(Category::Deprecated);
    #[cfg(feature = "from109")]
    let signature = signature.input_output_type(Type::one_of([Type::Int, Type::String]), Type::Any);
    signature
}

/// Describes the arguments and input, using only value types that need no translation.
fn seen(value: &Value) -> Value {
    let span = value.span();
    match value {
        Value::Range { val, .. } => Value::list(val.into_range_iter(span, eras::no_signals()).take(5).collect(), span),
        Value::CellPath { val, .. } => {
            let members = val.members.iter().map(|member| match member {
                PathMember::String { val, optional, .. } => Value::string(format!("{val} {optional}"), span),
                PathMember::Int { val, optional, .. } => Value::string(format!("#{val} {optional}"), span),
            });
            Value::list(members.collect(), span)
        }
        Value::List { vals, .. } => Value::list(vals.iter().map(seen).collect(), span),
        Value::Glob { val, no_expand, .. } => Value::string(format!("glob {val} {no_expand}"), span),
        other => other.clone(),
    }
}

pub fn show(_: &EngineInterface, call: &EvaluatedCall, _: PipelineData) -> Outcome {
    let named = call.named.iter().filter_map(|(_, value)| value.as_ref());
    give(Value::list(call.positional.iter().chain(named).map(seen).collect(), call.head))
}

fn count(_: &EngineInterface, call: &EvaluatedCall, input: PipelineData) -> Outcome {
    give(Value::int(eras::count(input)? as i64, call.head))
}

fn ranges(_: &EngineInterface, call: &EvaluatedCall, _: PipelineData) -> Outcome {
    let span = call.head;
    Ok(eras::list_stream((0..).map(move |end| up_to(end, span)), span))
}

fn bytes(_: &EngineInterface, call: &EvaluatedCall, _: PipelineData) -> Outcome {
    let stream = eras::byte_stream(std::iter::repeat_n(vec![0u8, 200, 255], 500), call.head);
    #[cfg(feature = "from97")]
    let stream = stream.set_metadata(Some(nu_protocol::PipelineMetadata::default().with_content_type(Some("a/b".into()))));
    Ok(stream)
}

fn error(span: Span) -> LabeledError {
    LabeledError::new("outer").with_label("here", span).with_code("sampler::fault").with_inner(LabeledError::new("cause"))
}
