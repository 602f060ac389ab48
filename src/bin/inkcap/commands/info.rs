//! `inkcap info`.

use inkcap::{MeshInfo, Result};
use serde_json::{Value, json};

use super::surface::SurfaceArgs;
use crate::args::load::Motion;
use crate::args::model::{Content, Model};
use crate::args::output;

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    surface: SurfaceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let model = args.surface.load(Motion::Playing)?;
    let options = &args.surface.model;
    let is_posed = options.time.is_some() || options.clip.is_some();
    let info = match model.rest() {
        Some(stored) if !is_posed => stored.info(),
        _ => model.surface(&args.surface.device)?.info(),
    };
    if args.json {
        output::print_json(&as_json(&info, &model))
    } else {
        output::print(as_text(&info, &model).trim_end())
    }
}

fn as_json(info: &MeshInfo, model: &Model) -> Value {
    let mut fields = json!(info);
    match &model.content {
        Content::Still(_) => {}
        Content::Clip { animation, .. } => {
            fields["clips"] = animation
                .clips()
                .iter()
                .map(|clip| json!({"name": clip.name, "duration": clip.duration}))
                .collect();
        }
        Content::Volume(volume) => {
            fields["volume"] = json!({
                "sizes": volume.sizes(),
                "range": volume.range(),
                "iso": model.moment,
            });
        }
    }
    fields
}

fn as_text(info: &MeshInfo, model: &Model) -> String {
    let mut text = info.to_string();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    match &model.content {
        Content::Still(_) => {}
        Content::Clip { animation, .. } => {
            for clip in animation.clips() {
                text += &format!("clip {}: {:.3} s\n", clip.name, clip.duration);
            }
        }
        Content::Volume(volume) => {
            let [x, y, z] = volume.sizes();
            let [low, high] = volume.range();
            let level = model.moment;
            text += &format!("volume of {x}x{y}x{z} samples from {low} to {high}, ");
            text += &format!("at the level {level}");
        }
    }
    text
}
