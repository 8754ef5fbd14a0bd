using BilateralModels.Disposition;

namespace BilateralModels.Tests.Disposition;

public class FamilyPeakTests
{
    /// <summary>In each of these the highest peak has a Weibull term like a step, far from the peak that the usual starts reach.</summary>
    [Theory]
    [InlineData(20)]
    [InlineData(92)]
    [InlineData(126)]
    [InlineData(154)]
    [InlineData(161)]
    [InlineData(176)]
    public void No_random_start_beats_a_Weibull_fit(long seed) =>
        new RandomFamilies(seed, DispositionForm.Weibull).Challenge(restarts: 15).Shortfall.Should().BeLessThan(1e-5);

    [Fact]
    public void No_random_start_beats_a_logistic_fit() => Enumerable.Range(0, 10)
        .Select(seed => new RandomFamilies(seed, DispositionForm.Logistic).Challenge(restarts: 5).Shortfall)
        .Should().OnlyContain(shortfall => shortfall < 1e-5);
}
