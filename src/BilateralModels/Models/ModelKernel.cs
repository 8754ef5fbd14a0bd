namespace BilateralModels.Models;

/// <summary>
/// A model as the rest of the library sees it: cells with derivatives, and the traits that tell the fitters and tests what to expect.
/// The traits' defaults assume nothing, so they serve a user's model. Its θ is the dependence on the working scale.
/// </summary>
internal abstract unsafe class ModelKernel(double neutral)
{
    private static readonly ModelKernel Donner = new VectorKernel<DonnerMath>(neutral: 0)
    {
        Scale = ParameterScale.Signed,
        IsSaturated = true,
        RatesFreeAboveNeutral = true,
        HasSurrogate = true,
        HasCuspAtEnds = true,
        HasMonotoneEdges = true,
    };

    private static readonly ModelKernel Rosner = new VectorKernel<RosnerMath>(neutral: 1)
    {
        Scale = new(0, double.PositiveInfinity),
        IsSaturated = true,
        PeaksInOneRate = true,
        HasMonotoneEdges = true,
    };

    private static readonly ModelKernel Dallal =
        new VectorKernel<DallalMath>(neutral: 1) { Scale = ParameterScale.Chance, IsSaturated = true, HasMonotoneEdges = true };

    private static readonly ModelKernel OddsRatio =
        new VectorKernel<OddsRatioMath>(neutral: 0) { Scale = ParameterScale.Ratio, IsSaturated = true, HasEdges = false };

    private static readonly ModelKernel Gaussian =
        new VectorKernel<GaussianMath>(0) { Scale = ParameterScale.Of(DependenceLink.Atanh), IsSaturated = true, HasEdges = false };

    public static ModelKernel Independence { get; } =
        new VectorKernel<IndependenceMath>(neutral: 0) { HasDependence = false, HasEdges = false };

    /// <summary>A working dependence that is valid at every rate, as far as the model tells.</summary>
    public double Neutral => neutral;

    /// <summary>Where a start that is not valid is moved toward. It is the neutral value, unless a link puts that at infinity.</summary>
    public virtual double SafeDependence => neutral;

    /// <summary>The same model with the dependence on its own working scale, where this one has it on a formula's.</summary>
    public virtual ModelKernel Unlinked => this;

    /// <summary>The range of the dependence over all rates, and its working scale.</summary>
    public ParameterScale Scale { get; private init; } = ParameterScale.Real;

    public bool HasDependence { get; private init; } = true;

    /// <summary>Whether a cell can reach 0 at a finite θ. Otherwise every θ is valid, and the extremes lie at ±∞.</summary>
    public bool HasEdges { get; private init; } = true;

    /// <summary>Whether one rate and its dependence can give any chances of none, one and both. All such models are then one.</summary>
    public bool IsSaturated { get; private init; }

    /// <summary>
    /// Whether a dependence above the neutral one is valid at every shared rate, so that no peak trades rates against it.
    /// </summary>
    public bool RatesFreeAboveNeutral { get; private init; }

    /// <summary>Whether the likelihood of a single rate can have several peaks at one dependence, however large the sample.</summary>
    public bool PeaksInOneRate { get; private init; }

    /// <summary>Whether Jensen's inequality gives the binomial surrogate that the bound fitters climb.</summary>
    public bool HasSurrogate { get; private init; }

    /// <summary>Whether the cells of two unlike organs have an infinite slope where either rate reaches 0 or 1.</summary>
    public bool HasCuspAtEnds { get; private init; }

    /// <summary>
    /// Whether, at one shared rate, the cells are linear in θ and each edge is a bound on θ that only rises or only falls with that rate.
    /// Of any set of such pairs, only those with the least and the greatest rate can then be the first to reach an edge.
    /// </summary>
    public bool HasMonotoneEdges { get => field || !HasDependence; private init; }

    public static ModelKernel For(IBilateralModel model) => model switch
    {
        DonnerModel => Donner,
        RosnerModel => Rosner,
        DallalModel => Dallal,
        OddsRatioModel => OddsRatio,
        GaussianCopulaModel => Gaussian,
        IndependenceModel => Independence,
        _ => new ScalarKernel(model) { HasDependence = model.DependenceName is not null, HasEdges = model.DependenceName is not null },
    };

    /// <summary>The model with its working dependence on the scale on which a formula for it is linear.</summary>
    public static ModelKernel ForFormula(IBilateralModel model)
    {
        ModelKernel own = For(model);
        var scale = ParameterScale.Of(model.DependenceLink);
        return own.Scale.Link == scale.Link ? own : new LinkedKernel(own, scale)
        {
            Scale = scale,
            HasEdges = own.HasEdges,
            HasCuspAtEnds = own.HasCuspAtEnds,
            RatesFreeAboveNeutral = own.RatesFreeAboveNeutral,
        };
    }

    /// <summary>The cells at a dependence on its natural scale.</summary>
    public Cells CellsAt(Margin first, Margin second, double dependence) => Terms(first, second, Scale.ToWorking(dependence)).Cells;

    public abstract CellTerms Terms(Margin first, Margin second, double theta);

    /// <summary>
    /// Fills the cells of a strip. Equal margins are passed as the same strip twice. A null θ says that each row has its own, in
    /// <see cref="CellStrip.Theta"/>, which is overwritten.
    /// </summary>
    public abstract void Fill(MarginStrip first, MarginStrip second, double? theta, CellStrip cells, int count);

    /// <summary>The working dependence at which both organs are affected with a given chance, to the accuracy that a start needs.</summary>
    public virtual double Matching(Margin margin, double both)
    {
        var gap = new BothGap(this, margin, both);
        (double shortfall, double next, bool arrived) = gap.At(Neutral);
        double far = Neutral + 64 * (next - Neutral);
        return !double.IsFinite(far) ? Neutral
            : arrived ? next
            : Roots.Find(ref gap, shortfall > 0 ? Neutral : far, shortfall > 0 ? far : Neutral, next);
    }

    private readonly struct BothGap(ModelKernel model, Margin margin, double both) : IRootGuesser
    {
        public (double Value, double Next, bool Arrived) At(double x)
        {
            CellTerms terms = model.Terms(margin, margin, x);
            double shortfall = both - terms.Cells.Both;
            double step = shortfall / terms.ThetaSlope;
            return (shortfall, x + step, Math.Abs(step) < Tolerances.Difference * (1 + Math.Abs(x)));
        }
    }
}
