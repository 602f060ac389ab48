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
    let mut info = match model.rest() {
        Some(stored) if !is_posed => stored.info(),
        _ => model.surface(&args.surface.device)?.info(),
    };
    info.unit = model.unit();
    if args.json {
        output::print_json(&as_json(&info, &model))
    } else {
        output::print(as_text(&info, &model).trim_end())
    }
}

fn as_json(info: &MeshInfo, model: &Model) -> Value {
    let mut fields = json!(info);
    if let Content::Clip { animation, .. } = &model.content {
        fields["clips"] = animation
            .clips()
            .iter()
            .map(|clip| json!({"name": clip.name, "duration": clip.duration}))
            .collect();
    }
    if let Some(volume) = model.volume() {
        fields["volume"] = json!({
            "sizes": volume.sizes(),
            "range": volume.range(),
            "iso": model.moment,
            "label_map": model.label_map.is_some(),
        });
    }
    fields
}

fn as_text(info: &MeshInfo, model: &Model) -> String {
    let mut text = info.to_string();
    if !text.ends_with('\n') {
        text.push('\n');
    }
    if let Content::Clip { animation, .. } = &model.content {
        for clip in animation.clips() {
            text += &format!("clip {clip}: {:.3} s\n", clip.duration);
        }
    }
    if let Some(volume) = model.volume() {
        let [x, y, z] = volume.sizes();
        let [low, high] = volume.range();
        text += &format!("volume of {x}x{y}x{z} samples from {low} to {high}, ");
        text += &match model.label_map {
            Some(_) => "as labels".to_owned(),
            None => format!("at the level {}", model.moment),
        };
    }
    text
}
