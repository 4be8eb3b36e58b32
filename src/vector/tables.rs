//! Tables for the byte shuffles that every vector instruction set has.

/// Sixteen entries from index n on make a shuffle that moves the lanes down by n.
pub(super) static SHIFT_DOWN: [u8; 32] = {
    let mut indices = [0x80; 32];
    let mut lane = 0;
    while lane < 16 {
        indices[lane] = lane as u8;
        lane += 1;
    }
    indices
};

/// For each high nibble, the bit that stands for it in a row of a `ByteSet`.
pub(super) static ROW_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
