//! The first word of an OFF file, `[ST][C][N][4][n]OFF`, which says what a vertex holds.

#[derive(Clone, Copy, Default)]
pub(super) struct Keyword {
    has_texture: bool,
    has_color: bool,
    has_normal: bool,
    /// A fourth coordinate divides the other three.
    pub is_homogeneous: bool,
    /// The number of dimensions comes before the counts.
    pub states_dimension: bool,
}

impl Keyword {
    /// Also gives what follows it in `word`. The ModelNet files have no space before their first
    /// count.
    pub fn parse(word: &str) -> Option<(Self, &str)> {
        let rest = word.trim_start_matches(['S', 'T', 'C', 'N', 's', 't', 'c', 'n', '4']);
        let prefix = &word[..word.len() - rest.len()];
        let (name, count) = rest.split_at_checked(3)?;
        if !name.eq_ignore_ascii_case("off") || !count.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        // In a keyword that is all in lower case, `n` is for normals.
        let states_dimension = name == "OFF" && prefix.ends_with('n');
        let keyword = Self {
            has_texture: prefix.contains(['T', 't']),
            has_color: prefix.contains(['C', 'c']),
            has_normal: prefix.contains('N') || (prefix.contains('n') && !states_dimension),
            is_homogeneous: prefix.contains('4'),
            states_dimension,
        };
        Some((keyword, count))
    }

    /// The numbers that follow a vertex's coordinates, if a colour has so many `channels`.
    pub fn extras(self, channels: usize) -> usize {
        3 * usize::from(self.has_normal)
            + channels * usize::from(self.has_color)
            + 2 * usize::from(self.has_texture)
    }
}
