//! Why a case could not be measured.

/// Why a case could not be measured.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case is not well posed; the text names the cause.
    #[error("{0}")]
    Invalid(String),
    /// The matrix is singular to working precision.
    #[error("the space is linearly dependent to working precision, so the system is singular")]
    LinearlyDependent,
    /// An iteration gave up.
    #[error("{0}")]
    NotConverged(String),
}

/// Fails with `message` unless `condition` holds. Write the condition so that NaN makes it false.
pub(crate) fn require(condition: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Invalid(message())) }
}

pub(crate) fn require_positive(name: &str, value: f64) -> Result<(), Error> {
    require(value > 0.0 && value.is_finite(), || format!("{name} must be above 0, not {value}"))
}
