//! How code that is generic over [`Lanes`](super::Lanes) gets an instruction set enabled.

/// The methods of `Lanes` for `$proof`, whose values show that the processor has `$features`.
macro_rules! entry_points {
    ($proof:ident, $features:literal) => {
        #[inline(always)]
        fn enter_with<A, B, C, D, E, R>(
            self,
            (a, b, c, d, e): (A, B, C, D, E),
            work: impl FnOnce(A, B, C, D, E) -> R,
        ) -> R {
            #[target_feature(enable = $features)]
            #[inline(never)]
            fn enabled<A, B, C, D, E, R>(
                a: A,
                b: B,
                c: C,
                d: D,
                e: E,
                work: impl FnOnce(A, B, C, D, E) -> R,
            ) -> R {
                work(a, b, c, d, e)
            }
            // SAFETY: `self` proves these features.
            unsafe { enabled(a, b, c, d, e, work) }
        }
    };
}

/// Implements `CompileKernel` for `$proof`, in the same way.
macro_rules! compile_kernel {
    ($proof:ident, $features:literal) => {
        impl super::fingerprint::CompileKernel for $proof {
            fn compile<K: super::fingerprint::Kernel>(self) -> super::fingerprint::Scan {
                #[target_feature(enable = $features)]
                fn enabled<K: super::fingerprint::Kernel>(
                    fingerprint: &super::Fingerprint,
                    text: &[u8],
                    from: usize,
                ) -> super::Hits {
                    K::scan($proof(()), fingerprint, text, from)
                }
                enabled::<K>
            }
        }
    };
}

pub(super) use {compile_kernel, entry_points};
