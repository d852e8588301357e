//! The benchmark's Rust baseline: `len`, and a command that runs a closure on each row, written with the official crate.

use nu_plugin::{EngineInterface, EvaluatedCall, MsgPackSerializer, Plugin, PluginCommand, serve_plugin};
use nu_protocol::ast::CellPath;
#[cfg(feature = "from98")]
use nu_protocol::{ByteStream, IntoInterruptiblePipelineData, ShellError, Spanned, engine::Closure};
use nu_protocol::{LabeledError, PipelineData, Signature, Span, SyntaxShape, Type, Value};
use unicode_segmentation::UnicodeSegmentation;

struct Yardstick;

impl Plugin for Yardstick {
    #[cfg(feature = "from98")]
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn commands(&self) -> Vec<Box<dyn PluginCommand<Plugin = Self>>> {
        vec![
            Box::new(Len),
            #[cfg(feature = "from98")]
            Box::new(Insert),
        ]
    }
}

struct Len;

impl PluginCommand for Len {
    type Plugin = Yardstick;

    fn name(&self) -> &str {
        "rust-len"
    }

    #[cfg(feature = "from98")]
    fn description(&self) -> &str {
        "Count bytes or grapheme clusters"
    }

    #[cfg(not(feature = "from98"))]
    fn usage(&self) -> &str {
        "Count bytes or grapheme clusters"
    }

    fn signature(&self) -> Signature {
        Signature::build(self.name())
            .input_output_type(Type::Any, Type::Any)
            .switch("grapheme-clusters", "Count clusters", Some('g'))
            .rest("paths", SyntaxShape::CellPath, "The cells to count")
    }

    fn run(
        &self,
        _: &Yardstick,
        engine: &EngineInterface,
        call: &EvaluatedCall,
        input: PipelineData,
    ) -> Result<PipelineData, LabeledError> {
        let head = call.head;
        let clusters = call.has_flag("grapheme-clusters")?;
        let paths: Vec<CellPath> = call.rest(0)?;
        #[cfg(feature = "from98")]
        if let PipelineData::ByteStream(stream, metadata) = input {
            let total = count_stream(stream, clusters)?;
            return Ok(PipelineData::value(Value::int(total as i64, head), metadata));
        }
        let measure_row = move |mut row: Value| {
            if paths.is_empty() {
                return measure(&row, clusters, head);
            }
            for path in &paths {
                let update = Box::new(move |cell: &Value| measure(cell, clusters, head));
                if let Err(error) = row.update_cell_path(&path.members, update) {
                    return Value::error(error, head);
                }
            }
            row
        };
        #[cfg(feature = "from98")]
        let signals = engine.signals();
        #[cfg(not(feature = "from98"))]
        let (signals, _) = (None, engine);
        Ok(input.map(measure_row, signals)?)
    }
}

#[cfg(feature = "from98")]
struct Insert;

#[cfg(feature = "from98")]
impl PluginCommand for Insert {
    type Plugin = Yardstick;

    fn name(&self) -> &str {
        "rust-insert"
    }

    fn description(&self) -> &str {
        "Add a column from a closure"
    }

    fn signature(&self) -> Signature {
        Signature::build(self.name())
            .input_output_type(Type::table(), Type::table())
            .required("name", SyntaxShape::String, "The column")
            .required("body", SyntaxShape::Closure(None), "Closure to run on each row")
    }

    fn run(
        &self,
        _: &Yardstick,
        engine: &EngineInterface,
        call: &EvaluatedCall,
        input: PipelineData,
    ) -> Result<PipelineData, LabeledError> {
        let head = call.head;
        let name: String = call.req(0)?;
        let body: Spanned<Closure> = call.req(1)?;
        let caller = engine.clone();
        let extend = move |row: Value| -> Result<Value, ShellError> {
            let cell = caller.eval_closure(&body, vec![row.clone()], Some(row.clone()))?;
            let mut record = row.into_record()?;
            record.insert(name.clone(), cell);
            Ok(Value::record(record, head))
        };
        let rows = input.into_iter().map(move |row| extend(row).unwrap_or_else(|error| Value::error(error, head)));
        Ok(rows.into_pipeline_data(head, engine.signals().clone()))
    }
}

fn measure(value: &Value, clusters: bool, head: Span) -> Value {
    match value.as_str() {
        Ok(text) if clusters => Value::int(text.graphemes(true).count() as i64, head),
        Ok(text) => Value::int(text.len() as i64, head),
        Err(error) => Value::error(error, head),
    }
}

/// Counts in constant memory, carrying each chunk's last cluster over to the next.
#[cfg(feature = "from98")]
fn count_stream(stream: ByteStream, clusters: bool) -> Result<usize, ShellError> {
    let mut total = 0;
    let mut pending = String::new();
    for chunk in stream.chunks().into_iter().flatten() {
        let text = chunk?.coerce_into_string()?;
        if !clusters {
            total += text.len();
            continue;
        }
        pending.push_str(&text);
        if let Some((index, (last, _))) = pending.grapheme_indices(true).enumerate().last() {
            total += index;
            pending.drain(..last);
        }
    }
    Ok(total + usize::from(!pending.is_empty()))
}

fn main() {
    serve_plugin(&Yardstick, MsgPackSerializer);
}
