//! The axes of a NRRD file: which three span space, and where their samples lie.

use glam::{DMat3, DVec3};

use super::header::Header;
use crate::model::fault::Fault;
use crate::read::text::{self, quote};

/// Kinds of axis that can run through space, in lower case. The last three say nothing.
const SPATIAL_KINDS: &[&str] = &["domain", "space", "", "none", "???"];

/// Kinds of axis that hold one picture after another.
const SERIAL_KINDS: &[&str] = &["list", "time"];

pub(super) struct Axes {
    /// Along the three axes of space.
    pub sizes: [usize; 3],
    /// The labels that a segmentation has at each place, on an axis before those.
    pub layers: usize,
    /// The volumes of a series, on an axis after them.
    pub volumes: usize,
    /// Which they are.
    spatial: [usize; 3],
    dimension: usize,
}

struct Axis {
    size: usize,
    kind: String,
    /// Whether its space direction is `none`.
    lacks_direction: bool,
}

impl Axis {
    fn is_spatial(&self) -> bool {
        !self.lacks_direction && SPATIAL_KINDS.contains(&&*self.kind.to_ascii_lowercase())
    }

    fn is_serial(&self) -> bool {
        let kind = self.kind.to_ascii_lowercase();
        SERIAL_KINDS.contains(&&*kind) || (self.lacks_direction && SPATIAL_KINDS.contains(&&*kind))
    }

    fn refusal(&self) -> Fault {
        let what = if self.kind.to_ascii_lowercase().ends_with("-color") {
            "is a colour picture".to_owned()
        } else {
            format!("holds {} values at each place", self.size)
        };
        Fault::new(format!(
            "{what}, by its axis of kind {}; only scalar volumes are read",
            quote(&self.kind)
        ))
    }
}

impl Axes {
    pub fn read(header: &Header, is_segmentation: bool) -> Result<Self, Fault> {
        let all = read_all(header)?;
        let mut kept: Vec<usize> = (0..all.len()).collect();
        while kept.len() > 3
            && let Some(single) = kept.iter().position(|&axis| all[axis].size == 1)
        {
            kept.remove(single);
        }
        let mut layers = 1;
        let mut volumes = 1;
        if let [first, _, _, last] = *kept {
            if is_segmentation && !all[first].is_spatial() {
                layers = all[kept.remove(0)].size;
            } else if all[last].is_serial() {
                volumes = all[kept.remove(3)].size;
            }
        }
        // Three axes that are a stack of pictures are drawn as a volume.
        let is_usable = |axis: &&Axis| axis.is_spatial() || (kept.len() == 3 && axis.is_serial());
        if let Some(axis) = kept
            .iter()
            .map(|&axis| &all[axis])
            .find(|it| !is_usable(it))
        {
            return Err(axis.refusal());
        }
        let Ok(spatial) = <[usize; 3]>::try_from(kept) else {
            return Err(Fault::new(format!(
                "has {} axes, and only scalar volumes of three are read",
                all.len()
            )));
        };
        Ok(Self {
            sizes: spatial.map(|axis| all[axis].size),
            layers,
            volumes,
            spatial,
            dimension: all.len(),
        })
    }

    /// Where the first sample is, and the step to the next along each axis.
    pub fn placement(&self, header: &Header) -> Result<(DVec3, DMat3), Fault> {
        let origin = header.optional("space origin", "a vector such as (0,0,0)", |value| {
            *vectors(value)?.first()?
        })?;
        let expected = "three vectors such as (1,0,0)";
        let directions = header.optional("space directions", expected, |value| {
            let [x, y, z] = self.of_space(&vectors(value)?)?;
            Some(DMat3::from_cols(x?, y?, z?))
        })?;
        if let Some(steps) = directions {
            return Ok((origin.unwrap_or_default(), steps));
        }
        let (first, spacings) = self.extents(header)?;
        Ok((origin.unwrap_or(first), DMat3::from_diagonal(spacings)))
    }

    /// The first sample and the spacings, from whichever of the older fields there are.
    fn extents(&self, header: &Header) -> Result<(DVec3, DVec3), Fault> {
        let spacings = self.numbers(header, "spacings")?;
        let mins = self.numbers(header, "axis mins")?;
        let maxs = self.numbers(header, "axis maxs")?;
        let centers = match self.words(header, "centers")? {
            Some(centers) => Some(centers),
            None => self.words(header, "centerings")?,
        };
        let mut first = DVec3::ZERO;
        let mut steps = DVec3::ONE;
        for axis in 0..3 {
            // Teem takes an axis that does not say for one of cells.
            let is_node = centers
                .as_ref()
                .is_some_and(|it| it[axis].eq_ignore_ascii_case("node"));
            let inset = if is_node { 0.0 } else { 0.5 };
            let intervals = self.sizes[axis] as f64 - 1.0 + 2.0 * inset;
            let from_ends = (maxs[axis] - mins[axis]) / intervals;
            steps[axis] = first_known([spacings[axis], from_ends], 1.0);
            let from_max = maxs[axis] - (intervals - inset) * steps[axis];
            first[axis] = first_known([mins[axis] + inset * steps[axis], from_max], 0.0);
        }
        Ok((first, steps))
    }

    pub fn warnings(&self, header: &Header) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.volumes > 1 {
            warnings.push(format!("read the first of its {} volumes", self.volumes));
        }
        for name in ["units", "space units"] {
            if let Ok(Some([x, y, z])) = self.words(header, name)
                && (x != y || y != z)
            {
                warnings.push(format!(
                    "its `{name}` differ between the axes, and were ignored"
                ));
            }
        }
        warnings
    }

    /// NaN where the field is missing or does not know.
    fn numbers(&self, header: &Header, name: &str) -> Result<[f64; 3], Fault> {
        let parse = |value: &str| {
            let numbers: Option<Vec<f64>> = value.split_whitespace().map(text::number).collect();
            self.of_space(&numbers?)
        };
        let numbers = header.optional(name, "a number for each axis", parse)?;
        Ok(numbers.unwrap_or([f64::NAN; 3]))
    }

    fn words(&self, header: &Header, name: &str) -> Result<Option<[String; 3]>, Fault> {
        header.optional(name, "a word for each axis", |value| {
            self.of_space(&words(value))
        })
    }

    /// Those of a field's values that belong to the axes of space. Some writers give no others.
    fn of_space<T: Clone>(&self, values: &[T]) -> Option<[T; 3]> {
        let axes = match values.len() {
            count if count == self.dimension => self.spatial,
            3 => [0, 1, 2],
            _ => return None,
        };
        Some(axes.map(|axis| values[axis].clone()))
    }
}

fn read_all(header: &Header) -> Result<Vec<Axis>, Fault> {
    let sizes: Vec<usize> = header.required("sizes", "whole numbers above 0", |value| {
        let size = |word: &str| word.parse().ok().filter(|&size| size > 0);
        value.split_whitespace().map(size).collect()
    })?;
    let agrees = |value: &str| (value.parse() == Ok(sizes.len())).then_some(());
    header.optional("dimension", "the number of its `sizes`", agrees)?;
    let for_each_axis = |count: usize| count == sizes.len();
    let kinds = header.optional("kinds", "words", |value| Some(words(value)))?;
    let kinds = kinds.filter(|it| for_each_axis(it.len()));
    let directions = header.optional("space directions", "vectors such as (1,0,0)", vectors)?;
    let directions = directions.filter(|it| for_each_axis(it.len()));
    let axis = |(index, &size): (usize, &usize)| Axis {
        size,
        kind: kinds
            .as_ref()
            .map(|it| it[index].clone())
            .unwrap_or_default(),
        lacks_direction: directions.as_ref().is_some_and(|it| it[index].is_none()),
    };
    Ok(sizes.iter().enumerate().map(axis).collect())
}

fn words(value: &str) -> Vec<String> {
    value.split_whitespace().map(str::to_owned).collect()
}

fn first_known(values: [f64; 2], otherwise: f64) -> f64 {
    values
        .into_iter()
        .find(|it| !it.is_nan())
        .unwrap_or(otherwise)
}

/// The vectors in brackets, with `None` for each `none`. A fourth component is time.
fn vectors(value: &str) -> Option<Vec<Option<DVec3>>> {
    let mut vectors = Vec::new();
    let mut rest = value.trim_start();
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix("none") {
            vectors.push(None);
            rest = after.trim_start();
            continue;
        }
        let (inside, after) = rest.strip_prefix('(')?.split_once(')')?;
        let numbers: Option<Vec<f64>> = inside
            .split(',')
            .map(|it| text::number(it.trim()))
            .collect();
        vectors.push(match *numbers? {
            [x, y, z] | [x, y, z, _] => Some(DVec3::new(x, y, z)),
            [x, y] => Some(DVec3::new(x, y, 0.0)),
            _ => return None,
        });
        rest = after.trim_start_matches([' ', '\t', ',']);
    }
    Some(vectors)
}
