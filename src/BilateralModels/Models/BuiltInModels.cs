namespace BilateralModels.Models;

/// <summary>The models that a ranking tries unless told otherwise.</summary>
internal static class BuiltInModels
{
    public static IBilateralModel[] All =>
        [new DonnerModel(), new RosnerModel(), new DallalModel(), new OddsRatioModel(), new IndependenceModel()];

    /// <summary>The built-in model of a name, or null.</summary>
    public static IBilateralModel? Named(string name) => All.Append(new GaussianCopulaModel()).FirstOrDefault(model => model.Name == name);
}

/// <summary>Donner's (1989) model: the correlation ρ between a subject's organs is the same at every rate.</summary>
public sealed record DonnerModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Donner";

    /// <inheritdoc/>
    public string? DependenceName => "rho";

    /// <inheritdoc/>
    public DependenceLink DependenceLink => DependenceLink.Atanh;

    /// <inheritdoc/>
    public double? Independence => 0;

    /// <inheritdoc/>
    public Cells GetCells(Margin first, Margin second, double dependence) => ModelKernel.For(this).CellsAt(first, second, dependence);
}

/// <summary>Rosner's (1982) model: an affected organ multiplies its fellow's risk by a constant R.</summary>
public sealed record RosnerModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Rosner";

    /// <inheritdoc/>
    public string? DependenceName => "R";

    /// <inheritdoc/>
    public DependenceLink DependenceLink => DependenceLink.Log;

    /// <inheritdoc/>
    public double? Independence => 1;

    /// <inheritdoc/>
    public Cells GetCells(Margin first, Margin second, double dependence) => ModelKernel.For(this).CellsAt(first, second, dependence);
}

/// <summary>Dallal's (1988) model: given one affected organ, its fellow's risk is a constant γ. Both organs must share one rate.</summary>
public sealed record DallalModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Dallal";

    /// <inheritdoc/>
    public string? DependenceName => "gamma";

    /// <inheritdoc/>
    public DependenceLink DependenceLink => DependenceLink.Logit;

    /// <inheritdoc/>
    public double? Independence => null;

    /// <inheritdoc/>
    public bool AllowsUnequalRates => false;

    /// <inheritdoc/>
    /// <exception cref="ModelException">The two rates differ.</exception>
    public Cells GetCells(Margin first, Margin second, double dependence) => first.Rate == second.Rate
        ? ModelKernel.For(this).CellsAt(first, second, dependence)
        : throw new ModelException(
            "Dallal's model is undefined when a subject's organs have different rates. Use DonnerModel, RosnerModel or OddsRatioModel.");
}

/// <summary>Plackett's (1965) model: the odds ratio ψ between a subject's organs is constant. Every ψ is valid at every rate.</summary>
public sealed record OddsRatioModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Odds ratio";

    /// <inheritdoc/>
    public string? DependenceName => "psi";

    /// <inheritdoc/>
    public DependenceLink DependenceLink => DependenceLink.Log;

    /// <inheritdoc/>
    public double? Independence => 1;

    /// <inheritdoc/>
    public Cells GetCells(Margin first, Margin second, double dependence) => ModelKernel.For(this).CellsAt(first, second, dependence);
}

/// <summary>
/// The Gaussian copula: an organ is affected when a normal liability passes its threshold, and a subject's two liabilities have the
/// tetrachoric correlation r. Every r is valid at every rate. With the probit link this is the bivariate probit model.
/// </summary>
public sealed record GaussianCopulaModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Gaussian copula";

    /// <inheritdoc/>
    public string? DependenceName => "r";

    /// <inheritdoc/>
    public DependenceLink DependenceLink => DependenceLink.Atanh;

    /// <inheritdoc/>
    public double? Independence => 0;

    /// <inheritdoc/>
    public Cells GetCells(Margin first, Margin second, double dependence) => ModelKernel.For(this).CellsAt(first, second, dependence);
}

/// <summary>Treats a subject's organs as independent, as an ordinary binary regression does. It is here for comparison.</summary>
public sealed record IndependenceModel : IBilateralModel
{
    /// <inheritdoc/>
    public string Name => "Independence";

    /// <inheritdoc/>
    public string? DependenceName => null;

    /// <inheritdoc/>
    public double? Independence => null;

    /// <inheritdoc/>
    public Cells GetCells(Margin first, Margin second, double dependence) => ModelKernel.For(this).CellsAt(first, second, 0);
}
