namespace Lowdim.Tests;

public sealed class SolverMemoryTests
{
    [Fact]
    public void AnArrayThatDoesNotFitSaysItsSize() => Assert.Contains(
        "at least 16384 MB", Assert.Throws<InsufficientMemoryException>(() => MemoryLimit.Allocate<double>(int.MaxValue)).Message);

    [Fact]
    public void ASolverThatDoesNotFitNamesOneThatNeedsLess() => Assert.Matches(
        @"covariance solver needs about \d{3} MB.* randomized solver needs about \d\d? MB",
        SolverMemory.Shortage(PcaSolver.Covariance, 5000, new() { Components = 10 }, new InsufficientMemoryException()).Message);
}
