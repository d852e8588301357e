//! A plugin that uses every kind of value, stream, engine call and custom-value operation, for the bridge's tests.
#![allow(deprecated)]

mod behaviour;
mod calls;
mod custom;
mod eras;
mod values;

use nu_plugin::{serve_plugin, EngineInterface, EvaluatedCall, JsonSerializer, MsgPackSerializer, Plugin, PluginCommand};
use nu_protocol::{CustomValue, Example, LabeledError, PipelineData, Signature, Type, Value};

pub type Outcome = Result<PipelineData, LabeledError>;

pub fn give(value: Value) -> Outcome {
    Ok(PipelineData::Value(value, None))
}

/// Every command accepts and returns any type, unless its `sign` adds other types.
pub struct Command {
    name: &'static str,
    sign: fn(Signature) -> Signature,
    run: fn(&EngineInterface, &EvaluatedCall, PipelineData) -> Outcome,
}

pub struct Sampler;

impl Plugin for Sampler {
    #[cfg(feature = "from95")]
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn commands(&self) -> Vec<Box<dyn PluginCommand<Plugin = Self>>> {
        let all = [values::commands(), behaviour::commands(), calls::commands(), custom::commands()];
        all.into_iter().flatten().map(|command| Box::new(command) as _).collect()
    }

    fn custom_value_dropped(&self, _: &EngineInterface, _: Box<dyn CustomValue>) -> Result<(), LabeledError> {
        custom::count_drop();
        Ok(())
    }
}

impl PluginCommand for Command {
    type Plugin = Sampler;

    fn name(&self) -> &str {
        self.name
    }

    #[cfg(feature = "from98")]
    fn description(&self) -> &str {
        "A sample"
    }

    #[cfg(not(feature = "from98"))]
    fn usage(&self) -> &str {
        "A sample"
    }

    fn signature(&self) -> Signature {
        (self.sign)(Signature::build(self.name).input_output_type(Type::Any, Type::Any))
    }

    fn examples(&self) -> Vec<Example<'_>> {
        let result = Some(values::all(nu_protocol::Span::unknown()));
        vec![Example { example: "sampler values", description: "Each kind", result }]
    }

    fn run(&self, _: &Sampler, engine: &EngineInterface, call: &EvaluatedCall, input: PipelineData) -> Outcome {
        (self.run)(engine, call, input)
    }

    #[cfg(feature = "from109")]
    fn get_dynamic_completion(
        &self,
        _: &Sampler,
        _: &EngineInterface,
        call: nu_plugin::DynamicCompletionCall,
        _: nu_protocol::engine::ArgType,
        _: nu_protocol::engine::ExperimentalMarker,
    ) -> Option<Vec<nu_protocol::DynamicSuggestion>> {
        let value = format!("offer{}", call.call.arguments.len());
        Some(vec![nu_protocol::DynamicSuggestion { value, ..Default::default() }])
    }
}

fn main() {
    if std::env::var_os("SAMPLER_JSON").is_some() {
        serve_plugin(&Sampler, JsonSerializer)
    } else {
        serve_plugin(&Sampler, MsgPackSerializer)
    }
}
