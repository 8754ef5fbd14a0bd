using BilateralModels.Links;

namespace BilateralModels.Tests.Links;

public class LinkTests
{
    public static TheoryData<string> Names => [.. ReferenceCase.LinkNames];

    // The expected tails were computed to 50 digits with mpmath.
    [Theory]
    [InlineData("logit", -40, 4.248354255291589e-18)]
    [InlineData("logit", 40, 4.248354255291589e-18)]
    [InlineData("probit", -30, 4.906713927148187e-198)]
    [InlineData("probit", 9, 1.1285884059538406e-19)]
    [InlineData("cloglog", -40, 4.248354255291589e-18)]
    [InlineData("cloglog", 4, 1.9423376049564018e-24)]
    [InlineData("loglog", -4, 1.9423376049564018e-24)]
    [InlineData("loglog", 40, 4.248354255291589e-18)]
    [InlineData("laplace", 40, 2.1241771276457944e-18)]
    [InlineData("power0.75", -20, 1.1934219085891373e-27)]
    [InlineData("power2", 4, 9.663239305405803e-31)]
    [InlineData("log", -1e-12, 9.999999999995e-13)]
    public void Both_tails_keep_their_digits(string name, double eta, double tail)
    {
        LinkValue value = ReferenceCase.LinkOf(name).Evaluate(eta);
        Math.Min(value.Rate, value.Complement).Should().BeApproximately(tail, 1e-12 * tail);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_slope_is_the_derivative_and_the_predictor_the_inverse(string name)
    {
        Link link = ReferenceCase.LinkOf(name);
        foreach (double rate in new[] { 0.001, 0.1, 0.45, 0.8, 0.99 })
        {
            double eta = link.Predictor(rate);
            LinkValue value = link.Evaluate(eta);
            value.Rate.Should().BeApproximately(rate, 1e-12);
            value.Complement.Should().BeApproximately(1 - rate, 1e-12);
            value.Slope.Should().BeApproximately((link.Evaluate(eta + 1e-6).Rate - link.Evaluate(eta - 1e-6).Rate) / 2e-6, 1e-8);
        }
    }

    [Theory]
    [InlineData("logit", 0.5)]
    [InlineData("probit", 1.27324)]
    [InlineData("cloglog", 1.29522)]
    [InlineData("loglog", 1.29522)]
    [InlineData("laplace", 2)]
    [InlineData("power0.75", 1.42926)]
    [InlineData("power2", 1.65197)]
    public void The_bounds_are_the_known_ones(string name, double bound) =>
        ReferenceCase.LinkOf(name).Bound.Should().BeApproximately(bound, 5e-6);

    [Theory]
    [InlineData(0.5, "laplace")]
    [InlineData(1, "probit")]
    public void The_power_family_passes_through_Laplace_and_probit(double shape, string name)
    {
        foreach (double eta in new[] { -6, -1e-9, 0, 0.3, 2 })
        {
            Link.Power(shape + 1e-10).Evaluate(eta).Rate.Should().BeApproximately(ReferenceCase.LinkOf(name).Evaluate(eta).Rate, 1e-9);
        }
    }

    [Fact]
    public void The_far_tail_continues_the_near_one()
    {
        foreach ((string name, double eta) in new[]
        {
            ("logit", -300.0),
            ("probit", 25),
            ("cloglog", 5.6),
            ("loglog", 300),
            ("laplace", 300),
            ("power2", -5.8),
            ("log", -300),
        })
        {
            Link link = ReferenceCase.LinkOf(name);
            LinkValue value = link.Evaluate(eta);
            double tail = Math.Min(value.Rate, value.Complement);
            link.FarTail(eta).Log.Should().BeApproximately(Math.Log(tail), 1e-9, name);
            link.FarTail(eta).Hazard.Should().BeApproximately(value.Slope / tail, 1e-8, name);
        }
    }

    [Fact]
    public void A_shape_out_of_range_is_refused() =>
        FluentActions.Invoking(() => Link.Power(0)).Should().Throw<ArgumentOutOfRangeException>()
            .WithMessage("*from 0.1 to 20*");
}
