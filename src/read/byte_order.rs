//! The order of the bytes of a stored number.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The first `N` of `bytes`, which must hold that many, with the least significant first.
    #[inline]
    pub fn to_little<const N: usize>(self, bytes: &[u8]) -> [u8; N] {
        let mut value = [0; N];
        value.copy_from_slice(&bytes[..N]);
        if self == Self::Big {
            value.reverse();
        }
        value
    }
}
