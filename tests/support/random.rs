//! Seeded numbers, so that a seed gives the same case everywhere.

use std::cell::RefCell;

use glam::DVec3;

/// What the state grows by for each number.
const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// A number from 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(INCREMENT);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A number from -1 up to 1.
    pub fn signed(&mut self) -> f64 {
        2.0 * self.unit() - 1.0
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// A point of the cube from -1 to 1.
    pub fn vector(&mut self) -> DVec3 {
        DVec3::new(self.signed(), self.signed(), self.signed())
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// Numbers from -1 to 1, for closures that cannot borrow a generator mutably. The first is made
/// from the seed itself.
pub fn random(seed: u64) -> impl Fn() -> f64 {
    let generator = RefCell::new(Random(seed.wrapping_sub(INCREMENT)));
    move || generator.borrow_mut().signed()
}

/// Points of the cube from -1 to 1, made from the numbers of [`random`].
pub fn random_vectors(seed: u64) -> impl Fn() -> DVec3 {
    let random = random(seed);
    move || DVec3::new(random(), random(), random())
}
