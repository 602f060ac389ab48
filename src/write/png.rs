//! Writes pictures as PNG.

use std::path::Path;

use crate::base::error::Result;
use crate::base::whole_file::write_whole;
use crate::draw::Picture;

impl Picture {
    /// Writes a PNG file, which appears whole or not at all. It has an alpha channel only if it needs one.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io) if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let opaque = self.pixels().iter().fold(255, |all, pixel| all & pixel[3]) == 255;
        write_whole(path.as_ref(), |out| {
            let mut encoder = png::Encoder::new(out, self.size()[0], self.size()[1]);
            encoder.set_color(if opaque {
                png::ColorType::Rgb
            } else {
                png::ColorType::Rgba
            });
            // Most of a drawing is bare paper, on which the fast setting does nearly as well as the slow ones.
            encoder.set_compression(png::Compression::Fast);
            let mut writer = encoder.write_header()?;
            if opaque {
                let rgb: Vec<_> = self
                    .pixels()
                    .iter()
                    .map(|&[red, green, blue, _]| [red, green, blue])
                    .collect();
                writer.write_image_data(rgb.as_flattened())?;
            } else {
                writer.write_image_data(self.pixels().as_flattened())?;
            }
            Ok(writer.finish()?)
        })
    }
}
