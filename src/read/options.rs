//! The options of loading.

use crate::base::error::{Error, Result};

/// How inputs are read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The distance between neighbouring samples of a height field. `None` takes it from the file,
    /// or else is 1.
    pub cell_size: Option<f64>,
    /// What the heights of a height field are multiplied by. The default is 1.
    pub exaggeration: f64,
    /// Patterns of the parts to keep, as for [`Mesh::select`](crate::Mesh::select). With none, all
    /// are kept.
    pub only: Vec<String>,
    /// Patterns of the parts to leave out.
    pub hide: Vec<String>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            cell_size: None,
            exaggeration: 1.0,
            only: Vec::new(),
            hide: Vec::new(),
        }
    }
}

impl LoadOptions {
    pub(super) fn selects_parts(&self) -> bool {
        !self.only.is_empty() || !self.hide.is_empty()
    }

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
