namespace BilateralModels.Disposition;

/// <summary>
/// Bonney's disposition model: a regression for yes/no outcomes in clusters of any size, which measures whether they run in families.
/// </summary>
/// <remarks>A description never changes, and is safe to share between threads. Vary it with <c>with</c>.</remarks>
public sealed record DispositionRegression
{
    /// <summary>Describes a logistic model with no cluster or subgroup covariates.</summary>
    /// <param name="formula">The members' covariates, such as <c>"smoking + age"</c>. Use <c>"1"</c> or <c>""</c> for none.</param>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public DispositionRegression(string formula) => Formula = formula;

    /// <summary>The members' covariates. They have no intercept of their own, and a factor keeps its reference level.</summary>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public string Formula
    {
        get;
        init => field = Checked(value ?? throw new ArgumentNullException(nameof(Formula)), level: null);
    }

    /// <summary>The covariates of whole clusters. Each gets a mean and an excess. The default, null, is the intercept alone.</summary>
    /// <exception cref="FormulaException">The formula cannot be read, is empty of both terms and intercept, or has an offset.</exception>
    public string? ClusterFormula
    {
        get;
        init => field = value is null ? null : Checked(value, "cluster");
    }

    /// <summary>The covariates of subgroups, with no intercept. Each gets a mean and an excess. The default, null, is no nesting.</summary>
    /// <exception cref="FormulaException">The formula cannot be read, or has an offset.</exception>
    public string? SubgroupFormula
    {
        get;
        init => field = value is null ? null : Checked(value, "subgroup");
    }

    /// <summary>How the members' covariates act. The default is <see cref="DispositionForm.Logistic"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is neither form.</exception>
    public DispositionForm Form
    {
        get;
        init => field = Enum.IsDefined(value) ? value
            : throw new ArgumentOutOfRangeException(nameof(Form), value, "Use DispositionForm.Logistic or DispositionForm.Weibull.");
    }

    /// <summary>The tolerance and iteration limit of each climb. Newton's is the only fitter that applies.</summary>
    public NewtonFitter Fitter
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Fitter));
    } = NewtonFitter.Default;

    /// <summary>Finds the maximum of the likelihood over the valid region. A fit that fails is returned, and says so.</summary>
    /// <param name="data">The members. Those who lack a value that a formula needs are left out, with a warning.</param>
    /// <param name="progress">Hears of each step of each climb.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent or varies within its cluster or subgroup, or all responses are equal.
    /// </exception>
    /// <exception cref="ModelException">The columns are collinear, or there is a subgroup formula but no subgroups.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public DispositionFit Fit(ClusterData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        cancellationToken.ThrowIfCancellationRequested();
        SurveyDesign.RequireNone(data.Layout.Survey, "The disposition model", "Use GeeRegression.");
        return Fit(data, null, new FitMonitor(progress, cancellationToken));
    }

    /// <summary>Draws who is affected from this model. The same table and seed always give the same result.</summary>
    /// <param name="members">A row for each member, with its ids and covariates.</param>
    /// <param name="cluster">The column of cluster ids.</param>
    /// <param name="coefficients">A value for each coefficient, by the name that a fit gives it, such as <c>excess:(Intercept)</c>.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="subgroup">The column that splits each cluster into subgroups, if any.</param>
    /// <param name="response">The column of 0s and 1s to add or replace. The default is <c>affected</c>.</param>
    /// <returns>The table with that column, ready for <see cref="ClusterData.FromMembers"/>.</returns>
    /// <exception cref="ArgumentException">A coefficient is absent, unknown or not finite.</exception>
    /// <exception cref="BilateralDataException">A column is absent, lacks a value, or varies within the unit that it describes.</exception>
    /// <exception cref="ModelException">The coefficients are outside the valid region, or a subgroup formula has no subgroups.</exception>
    public Table Simulate(
        Table members,
        string cluster,
        IReadOnlyDictionary<string, double> coefficients,
        long seed,
        string? subgroup = null,
        string response = "affected")
    {
        Arguments.NotNull(members, cluster);
        Arguments.NotNull(coefficients, response);
        var membership = Membership.Of(members, cluster, subgroup);
        return members.With(response, new FamilyGenerator(For(membership), membership, coefficients).Draw(seed));
    }

    internal void RequireSubgroups(Membership membership)
    {
        if (membership.Subgroup is null && !string.IsNullOrWhiteSpace(SubgroupFormula))
        {
            throw new ModelException($"There is a SubgroupFormula, \"{SubgroupFormula}\", but the data have no subgroups. "
                + "Name their column with the argument subgroup, or remove the SubgroupFormula.");
        }
    }

    /// <summary>Fits the description's own formulas, or others in their place.</summary>
    internal DispositionFit Fit(ClusterData data, DispositionFormulas? formulas, FitMonitor monitor)
    {
        DispositionDesign design = Arrange(data, out Caution[] warnings, formulas);
        YesNo.RequireVariation(design.Affected.AsSpan().Count(true), design.Affected.Length, "member");
        return new(this, data, new(design, Fitter, monitor), warnings);
    }

    /// <summary>The members that have every value, ready to fit.</summary>
    internal DispositionDesign Arrange(ClusterData data, out Caution[] warnings, DispositionFormulas? formulas = null)
    {
        formulas ??= For(data.Layout.Membership);
        Nesting nesting = formulas.Arrange(data.Layout.Membership, data.Layout.Complete(formulas.ColumnsUsed, out LeftOut leftOut).Rows);
        var terms = new DispositionTerms(formulas, data.Table, nesting.Rows);
        warnings = [.. data.Layout.Cautions(leftOut, formulas.ColumnsUsed).Union(terms.Cautions(data.Table))];
        return new(terms, data, nesting);
    }

    private DispositionFormulas For(Membership membership)
    {
        RequireSubgroups(membership);
        return new(Parse(ClusterFormula), Parse(SubgroupFormula), Parse(Formula), Form);
    }

    private static Formula Parse(string? text) => Formulas.Formula.Parse(string.IsNullOrWhiteSpace(text) ? "1" : text);

    private static string Checked(string text, string? level)
    {
        Formula formula = Parse(text);
        if (level is not null && Array.Exists(formula.Variables, variable => variable.Kind == VariableKind.Offset))
        {
            throw new FormulaException(
                $"The {level} formula \"{text}\" has an offset, which could belong to the mean or to the excess. "
                + "Put it in the member formula.");
        }

        return level != "cluster" || formula.HasIntercept || formula.Terms.Length > 0 ? text
            : throw new FormulaException(
                $"The cluster formula \"{text}\" has no coefficient to estimate. Keep the intercept, or add a term.");
    }
}
