//! The options of loading.

use crate::base::error::{Error, Result};

/// How inputs are read. The defaults suit every mesh format; the fields concern height fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The distance between neighbouring samples of a height field. `None` takes it from the file,
    /// or else is 1.
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by. The default is 1.
    pub exaggeration: f64,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            cell_size: None,
            exaggeration: 1.0,
        }
    }
}

impl LoadOptions {
    pub(super) fn check(&self) -> Result<()> {
        if let Some(size) = self.cell_size
            && !(size.is_finite() && size > 0.0)
        {
            return Err(Error::Settings(format!(
                "the cell size is {size}; give a number above 0"
            )));
        }
        if !self.exaggeration.is_finite() {
            return Err(Error::Settings(format!(
                "the exaggeration is {}; give a finite number",
                self.exaggeration
            )));
        }
        Ok(())
    }
}
