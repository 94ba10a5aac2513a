//! `ellzero generate`

use std::path::{Path, PathBuf};

use formats::{Format, Input};
use generators::{Planted, Planting, Shuffle};
use problem_data::Matrix;

use crate::shell::{Exit, Failure, InputOptions, check_writable, console};

/// Make a seeded test matrix, and a right-hand side with a planted solution
///
/// Each file's extension gives its format: .mtx, .csv, .tsv, .npy or .alist, with an optional .gz. Without any file,
/// the matrix goes to standard output in Matrix Market format.
#[derive(clap::Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families", disable_help_subcommand = true)]
#[command(after_help = "Example:\n  ellzero generate rate-half --block 16 --output A.mtx --planted 30 --rhs b.mtx\n  \
    ellzero generate gaussian --rows 20 --columns 60 --seed 7 --output A.csv")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// The file for the matrix
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The seed of everything random
    #[arg(long, global = true, value_name = "N", default_value = "0")]
    seed: u64,
    /// Put the rows and columns in a random order; the problem stays the same
    #[arg(long, global = true)]
    shuffle: bool,
    /// Plant a solution x with K nonzeros
    #[arg(long, global = true, value_name = "K")]
    planted: Option<usize>,
    /// The file for b = Ax
    #[arg(long, global = true, value_name = "FILE")]
    rhs: Option<PathBuf>,
    /// The file for x
    #[arg(long, global = true, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// How the nonzeros of x are drawn [default: gaussian]
    #[arg(long, global = true, value_name = "KIND")]
    values: Option<Values>,
    /// The standard deviation of Gaussian noise on each entry of b
    #[arg(long, global = true, value_name = "SIGMA")]
    noise: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Values {
    /// Standard normal
    Gaussian,
    /// From -3 to 3
    Integer,
}

#[derive(clap::Subcommand)]
enum Family {
    /// The IEEE 802.16e and 802.22 rate-1/2 code, 12 x 24 blocks
    RateHalf {
        /// The block size; 16 gives WRAN 192 x 384
        #[arg(long, value_name = "Z", default_value = "16")]
        block: usize,
    },
    /// An array code, whose block (i, j) has the shift i j
    Array {
        /// The block size, a prime
        #[arg(long, value_name = "P")]
        prime: usize,
        /// The number of block rows
        #[arg(long, value_name = "J")]
        block_rows: usize,
        /// The number of block columns [default: P]
        #[arg(long, value_name = "K")]
        block_columns: Option<usize>,
    },
    /// Tanner's (155, 64) code
    Tanner,
    /// A primitive narrow-sense binary BCH code
    Bch {
        /// The length 2^m - 1, before any extension
        #[arg(long, value_name = "N")]
        length: usize,
        /// The designed distance, before any extension
        #[arg(long, value_name = "D")]
        distance: usize,
        /// Add an overall parity bit
        #[arg(long)]
        extended: bool,
    },
    /// Standard normal entries
    Gaussian(Size),
    /// Entries of +1 and -1
    Bernoulli(Size),
    /// Random rows of the orthonormal DCT matrix
    PartialDct(Size),
    /// The identity beside a Hadamard matrix
    IdentityHadamard {
        /// The number of rows, a power of two
        #[arg(long, value_name = "N")]
        order: usize,
    },
    /// A matrix from a file, to plant on, shuffle or convert
    File {
        /// The matrix: FILE, FILE:NAME, or - for standard input
        matrix: PathBuf,
        #[command(flatten)]
        input: InputOptions,
    },
}

#[derive(clap::Args)]
struct Size {
    /// The number of rows
    #[arg(long, value_name = "M")]
    rows: usize,
    /// The number of columns
    #[arg(long, value_name = "N")]
    columns: usize,
}

impl Family {
    fn matrix(&self, seed: u64) -> Result<Matrix, Failure> {
        let made = match *self {
            Self::RateHalf { block } => generators::rate_half_code(block),
            Self::Array { prime, block_rows, block_columns } => {
                generators::array_code(prime, block_rows, block_columns.unwrap_or(prime))
            }
            Self::Tanner => Ok(generators::tanner_code()),
            Self::Bch { length, distance, extended: false } => generators::bch_code(length, distance),
            Self::Bch { length, distance, extended: true } => generators::extended_bch_code(length, distance),
            Self::Gaussian(Size { rows, columns }) => generators::gaussian(rows, columns, seed),
            Self::Bernoulli(Size { rows, columns }) => generators::bernoulli(rows, columns, seed),
            Self::PartialDct(Size { rows, columns }) => generators::partial_dct(rows, columns, seed),
            Self::IdentityHadamard { order } => generators::identity_and_hadamard(order),
            Self::File { ref matrix, ref input } => {
                let read = Input::open(matrix)?.read_matrix(&input.read_options())?;
                read.notes.iter().for_each(console::warn);
                Ok(read.matrix)
            }
        };
        made.map_err(Failure::usage)
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        self.check()?;
        let mut matrix = self.family.matrix(self.seed)?;
        let mut planted = self.plant(&matrix)?;
        if self.shuffle {
            let shuffle = Shuffle::new(&matrix, self.seed);
            planted = planted.map(|planted| shuffle.follow(&planted));
            matrix = shuffle.matrix;
        }
        if self.files().is_empty() {
            let mut bytes = Vec::new();
            formats::encode_matrix(&mut bytes, &matrix, Format::MatrixMarket).map_err(Failure::internal)?;
            console::print(&String::from_utf8_lossy(&bytes))?;
        }
        save(self.output.as_deref(), &matrix)?;
        if let Some(planted) = planted {
            save(self.rhs.as_deref(), &planted.right_hand_side)?;
            save(self.solution.as_deref(), &planted.solution)?;
        }
        Ok(Exit::Success)
    }

    fn files(&self) -> Vec<&PathBuf> {
        [&self.output, &self.rhs, &self.solution].into_iter().flatten().collect()
    }

    /// Finds mistakes before any file is replaced.
    fn check(&self) -> Result<(), Failure> {
        let needs_planting =
            self.rhs.is_some() || self.solution.is_some() || self.values.is_some() || self.noise.is_some();
        if needs_planting && self.planted.is_none() {
            return Err(Failure::usage("--rhs, --solution, --values and --noise need --planted K"));
        }
        if self.planted.is_some() && self.rhs.is_none() {
            return Err(Failure::usage("--planted needs --rhs FILE for the right-hand side"));
        }
        if self.shuffle && self.planted.is_some() && self.output.is_none() {
            return Err(Failure::usage(
                "the right-hand side of --shuffle fits only the shuffled matrix: add --output FILE",
            ));
        }
        let files = self.files();
        for (index, &path) in files.iter().enumerate() {
            let is_vector = self.output.as_ref() != Some(path);
            match Format::from_path(path) {
                _ if files[..index].contains(&path) => {
                    return Err(Failure::usage(format_args!("{} is named twice", path.display())));
                }
                Some(Format::MatrixMarket | Format::Csv | Format::Tsv | Format::Npy) => check_writable(path)?,
                Some(Format::Alist) if !is_vector => check_writable(path)?,
                _ => {
                    let known = "use .mtx, .csv, .tsv or .npy, or .alist for a matrix of zeros and ones";
                    return Err(Failure::usage(format_args!("cannot write {}: {known}", path.display())));
                }
            }
        }
        Ok(())
    }

    fn plant(&self, matrix: &Matrix) -> Result<Option<Planted>, Failure> {
        let values = match self.values {
            None | Some(Values::Gaussian) => generators::Values::Gaussian,
            Some(Values::Integer) => generators::Values::Integer,
        };
        let planting =
            |nonzeros| Planting::new(nonzeros).values(values).noise(self.noise.unwrap_or(0.0)).seed(self.seed);
        self.planted.map(|nonzeros| planting(nonzeros).plant(matrix)).transpose().map_err(Failure::usage)
    }
}

fn save(path: Option<&Path>, matrix: &Matrix) -> Result<(), Failure> {
    Ok(path.map_or(Ok(()), |path| formats::write_matrix(path, matrix))?)
}
