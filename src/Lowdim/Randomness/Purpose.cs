namespace Lowdim.Randomness;

/// <summary>What random words are for. Each purpose has its own stream of a seed. Saved models depend on these numbers.</summary>
internal enum Purpose : uint
{
    Gaussian = 1,
    Sign = 2,
    Achlioptas = 3,
    Gaps = 4,
    HashedBlocks = 5,
    RotationSigns = 6,
    ColumnSample = 7,
    SparseGaussian = 8,
    Cauchy = 9,
    PairSample = 10,
    RowSample = 11,
    KrylovStart = 20,
    Selection = 21,
    TuningQueries = 30,
    Buckets = 31,
    PlausibleRows = 32,
    FrequencyRotations = 40,
    FrequencyLengths = 41,
    KernelPairs = 42,
    MixtureStarts = 43,
    ChainStarts = 44,
    HeldOutRows = 45,
    Folds = 46,
    CodeTrials = 50,
}
