//! A custom value that records which operation reached it.

use crate::{give, Command};
use nu_protocol::ast::Operator;
use nu_protocol::{CustomValue, ShellError, Span, SyntaxShape, Value};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};

static DROPS: AtomicI64 = AtomicI64::new(0);

pub fn count_drop() {
    DROPS.fetch_add(1, SeqCst);
}

pub fn commands() -> Vec<Command> {
    vec![
        Command {
            name: "sampler box",
            sign: |it| it.required("number", SyntaxShape::Int, "What it holds"),
            run: |_, call, _| give(Boxed(call.req(0)?).clone_value(call.head)),
        },
        Command { name: "sampler drops", sign: |it| it, run: |_, call, _| give(Value::int(DROPS.load(SeqCst), call.head)) },
    ]
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Boxed(i64);

#[typetag::serde]
impl CustomValue for Boxed {
    fn clone_value(&self, span: Span) -> Value {
        Value::custom(Box::new(self.clone()), span)
    }

    fn type_name(&self) -> String {
        "box".into()
    }

    fn to_base_value(&self, span: Span) -> Result<Value, ShellError> {
        Ok(Value::int(self.0, span))
    }

    fn as_any(&self) -> &dyn std::any::Any {
        self
    }

    fn as_mut_any(&mut self) -> &mut dyn std::any::Any {
        self
    }

    fn follow_path_int(
        &self,
        _: Span,
        index: usize,
        span: Span,
        #[cfg(feature = "from108")] _: bool,
    ) -> Result<Value, ShellError> {
        Ok(Value::int(self.0 + index as i64, span))
    }

    fn follow_path_string(
        &self,
        _: Span,
        column: String,
        span: Span,
        #[cfg(feature = "from108")] _: bool,
        #[cfg(feature = "from108")] _: nu_protocol::casing::Casing,
    ) -> Result<Value, ShellError> {
        if column == "missing" {
            return Err(ShellError::CantFindColumn { col_name: column, span: span.into(), src_span: span });
        }
        Ok(if column == "all" { crate::values::all(span) } else { Value::string(column, span) })
    }

    fn partial_cmp(&self, other: &Value) -> Option<std::cmp::Ordering> {
        Some(self.0.cmp(&other.as_custom_value().ok()?.as_any().downcast_ref::<Self>()?.0))
    }

    fn operation(&self, _: Span, operator: Operator, span: Span, right: &Value) -> Result<Value, ShellError> {
        Ok(Value::list(vec![Value::string(operator.to_string(), span), right.clone()], span))
    }

    #[cfg(feature = "from108")]
    fn save(&self, path: nu_protocol::Spanned<&std::path::Path>, _: Span, _: Span) -> Result<(), ShellError> {
        std::fs::write(path.item, self.0.to_string()).map_err(|it| nu_protocol::LabeledError::new(it.to_string()).into())
    }

    fn notify_plugin_on_drop(&self) -> bool {
        true
    }
}
