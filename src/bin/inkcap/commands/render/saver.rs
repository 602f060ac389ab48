//! Encodes one picture while the next is drawn.

use std::path::PathBuf;
use std::thread::JoinHandle;

use inkcap::{Picture, Result};

#[derive(Default)]
pub struct Saver {
    saving: Option<JoinHandle<Result<()>>>,
}

impl Saver {
    /// Fails if the picture before could not be saved.
    pub fn save(&mut self, picture: Picture, path: PathBuf) -> Result<()> {
        self.finish()?;
        self.saving = Some(std::thread::spawn(move || picture.save(path)));
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        match self.saving.take().map(JoinHandle::join) {
            None => Ok(()),
            Some(Ok(saved)) => saved,
            Some(Err(panic)) => std::panic::resume_unwind(panic),
        }
    }
}

/// A frame that fails to draw must not cut short the file of the one before.
impl Drop for Saver {
    fn drop(&mut self) {
        if let Some(saving) = self.saving.take() {
            let _ = saving.join();
        }
    }
}
