//! Engine calls, and the life of the process.

use crate::{give, values, Command, Outcome};
use nu_plugin::{EngineInterface, EvaluatedCall};
use nu_protocol::{LabeledError, PipelineData, Signature, SyntaxShape, Value};

pub fn commands() -> Vec<Command> {
    let sign = |it: Signature| it.rest("rest", SyntaxShape::Any, "Arguments");
    vec![
        Command { name: "sampler ask", sign, run: ask },
        Command { name: "sampler apply", sign, run: apply },
        #[cfg(feature = "from96")]
        Command { name: "sampler run", sign, run },
        Command { name: "sampler pid", sign, run: pid },
        Command { name: "sampler wait", sign, run: wait },
        Command { name: "sampler crash", sign, run: |_, _, _| std::process::exit(3) },
    ]
}

fn ask(engine: &EngineInterface, call: &EvaluatedCall, _: PipelineData) -> Outcome {
    let span = call.head;
    let what: String = call.req(0)?;
    let found = match what.as_str() {
        "folder" => Some(Value::string(engine.get_current_dir()?, span)),
        "help" => Some(Value::string(engine.get_help()?, span)),
        "source" => Some(Value::binary(engine.get_span_contents(span)?, span)),
        "variable" => engine.get_env_var("SAMPLE")?,
        "variables" => engine.get_env_vars()?.remove("SAMPLE"),
        "set" => engine.add_env_var("SAMPLE", values::all(span)).map(|()| None)?,
        "settings" => engine.get_plugin_config()?,
        "precision" => Some(Value::int(engine.get_config()?.float_precision, span)),
        "config" => engine.get_config()?.plugins.get("sampler").cloned(),
        "foreground" => engine.enter_foreground()?.leave().map(|()| None)?,
        #[cfg(feature = "from110")]
        "code" => {
            let block = call.req::<nu_protocol::engine::Closure>(1)?.block_id;
            Some(Value::bool(!engine.get_block_ir(block)?.instructions.is_empty(), span))
        }
        _ => return Err(LabeledError::new("No such question")),
    };
    give(found.unwrap_or(Value::nothing(span)))
}

fn apply(engine: &EngineInterface, call: &EvaluatedCall, input: PipelineData) -> Outcome {
    Ok(engine.eval_closure_with_stream(&call.req(0)?, call.rest(1)?, input, true, false)?)
}

#[cfg(feature = "from96")]
fn run(engine: &EngineInterface, call: &EvaluatedCall, input: PipelineData) -> Outcome {
    let found = engine.find_decl(call.req::<String>(0)?)?.ok_or_else(|| LabeledError::new("No such command"))?;
    let mut inner = EvaluatedCall::new(call.head);
    inner.positional = call.rest(1)?;
    Ok(engine.call_decl(found, inner, input, true, false)?)
}

/// With an argument, this also sets whether the plugin stays alive when idle.
fn pid(engine: &EngineInterface, call: &EvaluatedCall, _: PipelineData) -> Outcome {
    if let Some(stay) = call.opt(0)? {
        engine.set_gc_disabled(stay)?;
    }
    give(Value::int(std::process::id().into(), call.head))
}

/// A plugin from before 0.97 gets no Signal message, and must survive Ctrl-C.
#[cfg(not(feature = "from97"))]
fn wait(_: &EngineInterface, _: &EvaluatedCall, _: PipelineData) -> Outcome {
    eprintln!("waiting");
    std::thread::sleep(std::time::Duration::from_secs(1));
    Err(LabeledError::new("Stopped"))
}

#[cfg(feature = "from97")]
fn wait(engine: &EngineInterface, _: &EvaluatedCall, _: PipelineData) -> Outcome {
    eprintln!("waiting");
    while !engine.signals().interrupted() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Err(LabeledError::new("Stopped"))
}
