//! Run-time choice of the vector instructions.

/// Defines a function whose body is compiled for each instruction set and chosen at run time. The
/// body sees the `pulp::Simd` type `S` and its token under the name given first. References take
/// the lifetime `'a`, and at least one argument must be one.
macro_rules! kernel {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($simd:ident, $($argument:ident: $type:ty),+ $(,)?) -> $output:ty $body:block
    ) => {
        $(#[$attribute])*
        #[allow(clippy::needless_lifetimes, clippy::unused_unit)]
        $visibility fn $name<'a>($($argument: $type),+) -> $output {
            struct Call<'a> {
                $($argument: $type),+
            }
            impl<'a> pulp::WithSimd for Call<'a> {
                type Output = $output;

                #[inline(always)]
                fn with_simd<S: pulp::Simd>(self, $simd: S) -> $output {
                    let Self { $($argument),+ } = self;
                    $body
                }
            }
            pulp::Arch::new().dispatch(Call { $($argument),+ })
        }
    };
}

pub(crate) use kernel;
