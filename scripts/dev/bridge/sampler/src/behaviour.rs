//! Commands that show how the engine treats a call: its arguments, and the types that it declares.

use crate::values::show;
use crate::{eras, give, Command};
use nu_protocol::{record, Signature, SyntaxShape, Type, Value};

pub fn commands() -> Vec<Command> {
    vec![
        Command { name: "sampler paths", sign: sign_paths, run: show },
        Command { name: "sampler words", sign: sign_words, run: show },
        Command { name: "sampler syntax", sign: sign_syntax, run: show },
        Command { name: "sampler unknown", sign: |it| it.allows_unknown_args(), run: show },
        Command { name: "sampler collect", sign: |it| it, run: |_, call, input| give(eras::collected(input, call.head)?) },
        Command {
            name: "sampler sloppy",
            // Both types are wrong on purpose: it accepts any input, and returns a record.
            sign: |it| it.input_output_types(vec![(Type::String, Type::Table(vec![].into()))]),
            run: |_, call, input| give(Value::record(record! { "got" => eras::collected(input, call.head)? }, call.head)),
        },
        #[cfg(not(feature = "from94"))]
        Command {
            name: "sampler program",
            sign: |it| it.required("code", SyntaxShape::Int, "Its exit code"),
            run: |_, call, _| Ok(eras::program(call.req(0)?, call.head)),
        },
    ]
}

fn sign_paths(signature: Signature) -> Signature {
    signature
        .required("word", SyntaxShape::String, "No path")
        .optional("either", SyntaxShape::OneOf(vec![SyntaxShape::Int, SyntaxShape::Filepath]), "A number or a path")
        .rest("files", SyntaxShape::Filepath, "Paths")
        .named("folder", SyntaxShape::Directory, "A path", Some('f'))
        .named("list", SyntaxShape::List(Box::new(SyntaxShape::Filepath)), "Paths", None)
}

fn sign_words(signature: Signature) -> Signature {
    let mut signature = signature
        .rest("patterns", SyntaxShape::GlobPattern, "Globs")
        .named("text", SyntaxShape::String, "Has a default", Some('t'))
        .named("any", SyntaxShape::Any, "Takes null", None);
    for flag in &mut signature.named {
        flag.default_value = (flag.long == "text").then(|| Value::test_string("default"));
    }
    signature
}

/// The shapes that put more than literals and variables into the syntax tree of a call.
fn sign_syntax(signature: Signature) -> Signature {
    let after = |word: &str, shape| SyntaxShape::Keyword(word.into(), Box::new(shape));
    signature
        .required("program", SyntaxShape::Expression, "An external call")
        .required("command", after("then", SyntaxShape::Expression), "A call")
        .required("test", after("when", SyntaxShape::MathExpression), "An operation")
        .required("parameters", after("taking", SyntaxShape::Signature), "A signature")
        .required("arms", after("among", SyntaxShape::MatchBlock), "Patterns")
        .required("last", after("last", SyntaxShape::Any), "The end of the patterns")
        .named("flag", SyntaxShape::Any, "What to complete", None)
        .allows_unknown_args()
}
