//! Wrappers for the parts of the plugin API that differ in the oldest releases.

use nu_protocol::{ListStream, PipelineData, ShellError, Span, Value};

#[cfg(feature = "from96")]
pub fn no_signals() -> nu_protocol::Signals {
    nu_protocol::Signals::empty()
}

#[cfg(not(feature = "from96"))]
pub fn no_signals() -> Option<std::sync::Arc<std::sync::atomic::AtomicBool>> {
    None
}

#[cfg(feature = "from94")]
mod streams {
    use super::*;
    use nu_protocol::{ByteStream, ByteStreamType};

    pub fn list_stream(items: impl Iterator<Item = Value> + Send + 'static, span: Span) -> PipelineData {
        ListStream::new(items, span, no_signals()).into()
    }

    pub fn byte_stream(chunks: impl Iterator<Item = Vec<u8>> + Send + 'static, span: Span) -> PipelineData {
        PipelineData::ByteStream(ByteStream::from_iter(chunks, span, no_signals(), ByteStreamType::Binary), None)
    }

    pub fn count(input: PipelineData) -> Result<usize, ShellError> {
        match input {
            PipelineData::ByteStream(stream, _) => Ok(stream.into_bytes()?.len()),
            other => Ok(other.into_iter().count()),
        }
    }

    pub fn collected(input: PipelineData, span: Span) -> Result<Value, ShellError> {
        input.into_value(span)
    }
}

#[cfg(not(feature = "from94"))]
mod streams {
    use super::*;
    use nu_protocol::RawStream;

    fn raw(chunks: impl Iterator<Item = Vec<u8>> + Send + 'static, span: Span, is_binary: bool) -> Option<RawStream> {
        Some(RawStream { is_binary, ..RawStream::new(Box::new(chunks.map(Ok)), None, span, None) })
    }

    fn external(stdout: Option<RawStream>, stderr: Option<RawStream>, code: Option<i64>, span: Span) -> PipelineData {
        let exit_code = code.map(|code| ListStream::from_stream(std::iter::once(Value::int(code, span)), None));
        PipelineData::ExternalStream { stdout, stderr, exit_code, span, metadata: None, trim_end_newline: false }
    }

    pub fn list_stream(items: impl Iterator<Item = Value> + Send + 'static, _: Span) -> PipelineData {
        PipelineData::ListStream(ListStream::from_stream(items, None), None)
    }

    pub fn byte_stream(chunks: impl Iterator<Item = Vec<u8>> + Send + 'static, span: Span) -> PipelineData {
        external(raw(chunks, span, true), None, None, span)
    }

    /// Imitates a program's output, with more lines on each stream than may be in flight.
    pub fn program(code: i64, span: Span) -> PipelineData {
        let lines = |line: &str| raw(std::iter::repeat_n(line.into(), 200), span, false);
        external(lines("out\n"), lines("err\n"), Some(code), span)
    }

    pub fn count(input: PipelineData) -> Result<usize, ShellError> {
        match input {
            PipelineData::ExternalStream { stdout: Some(stream), .. } => Ok(stream.into_bytes()?.item.len()),
            other => Ok(other.into_iter().count()),
        }
    }

    pub fn collected(input: PipelineData, span: Span) -> Result<Value, ShellError> {
        Ok(input.into_value(span))
    }
}

pub use streams::*;
