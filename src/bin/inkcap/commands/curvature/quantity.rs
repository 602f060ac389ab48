//! The four numbers that curvature is compared by.

use inkcap::VertexCurvature;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Quantity {
    Mean,
    Gaussian,
    K1,
    K2,
}

impl Quantity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "mean",
            Self::Gaussian => "gaussian",
            Self::K1 => "k1",
            Self::K2 => "k2",
        }
    }

    pub fn of(self, vertex: &VertexCurvature) -> f64 {
        match self {
            Self::Mean => vertex.mean,
            Self::Gaussian => vertex.gaussian,
            Self::K1 => vertex.k1,
            Self::K2 => vertex.k2,
        }
    }
}
