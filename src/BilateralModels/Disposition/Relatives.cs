namespace BilateralModels.Disposition;

/// <summary>Each member's risk given the known status of the others in its cluster, in linear time.</summary>
/// <remarks>The nesting has every row of the table. A row that lacks a covariate still counts as a relative if it is affected.</remarks>
internal sealed class Relatives(Nesting nesting, double[] status, bool[] missing)
{
    /// <summary>The logarithm of each row's risk. It is NaN in a cluster for which the coefficients are outside the valid region.</summary>
    /// <param name="logits">A row's predictors.</param>
    /// <param name="validate">False to carry on smoothly just outside the region.</param>
    public double[] LogRisks(Func<int, Logits> logits, bool validate)
    {
        double[] risks = Arrays.Make(status.Length, _ => double.NaN);
        List<Part> parts = [];
        for (int c = 0; c < nesting.Clusters; c++)
        {
            parts.Clear();
            Mixing outer = Mixing.None;
            Chance all = Chance.Empty;
            bool valid = true;
            for (int s = nesting.FirstSubgroup[c]; s < nesting.FirstSubgroup[c + 1]; s++)
            {
                Part part = Gather(s, logits, ref outer);
                parts.Add(part);
                all = all.And(part.Chance);
                valid &= part.Chance.None >= -Constraint.Touching;
            }

            if (!validate || (valid && outer.Mix(all).None >= -Constraint.Touching))
            {
                Fill(risks, parts, outer, logits);
            }
        }

        return risks;
    }

    private Part Gather(int s, Func<int, Logits> logits, ref Mixing outer)
    {
        Mixing? inner = null;
        Chance all = Chance.Empty;
        double logUnaffected = 0;
        int affected = 0;
        foreach (int row in RowsOf(s))
        {
            affected += status[row] == 1 ? 1 : 0;
            if (!missing[row])
            {
                Logits member = logits(row);
                outer = inner is null ? member.Outer : outer;
                inner ??= member.Inner;
                all = all.And(Chance.Of(member.Member));
                logUnaffected += status[row] == 0 ? Chance.Log(-member.Member) : 0;
            }
        }

        Mixing mixing = inner ?? Mixing.None;
        return new(s, mixing, mixing.Mix(all), logUnaffected, affected);
    }

    private void Fill(double[] risks, List<Part> parts, Mixing outer, Func<int, Logits> logits)
    {
        int affected = parts.Sum(part => part.Affected);

        // Sums from both ends leave out one subgroup without subtracting a logarithm that may be −∞.
        var after = new double[parts.Count + 1];
        for (int k = parts.Count - 1; k >= 0; k--)
        {
            after[k] = after[k + 1] + parts[k].LogNone;
        }

        double before = 0;
        for (int k = 0; k < parts.Count; before += parts[k++].LogNone)
        {
            Part part = parts[k];
            foreach (int row in RowsOf(part.Subgroup))
            {
                if (missing[row])
                {
                    continue;
                }

                // An affected relative settles that its subgroup and cluster are disposed. Otherwise Bayes' rule weighs each level.
                double logit = logits(row).Member;
                int own = status[row] == 1 ? 1 : 0;
                risks[row] = Chance.Log(logit);
                if (part.Affected == own)
                {
                    double fellows = part.LogUnaffected - (status[row] == 0 ? Chance.Log(-logit) : 0);
                    double others = before + after[k + 1];
                    double none = part.Inner.LogNone(fellows);
                    risks[row] += part.Inner.Log + fellows + (affected > own ? -none : outer.Log + others - outer.LogNone(others + none));
                }
            }
        }
    }

    private ReadOnlySpan<int> RowsOf(int s) => nesting.Rows.AsSpan(nesting.FirstMember[s]..nesting.FirstMember[s + 1]);

    /// <summary>A subgroup: the chances of all its members, and what is known of them.</summary>
    private readonly record struct Part(int Subgroup, Mixing Inner, Chance Chance, double LogUnaffected, int Affected)
    {
        /// <summary>The log of the chance that those known to be unaffected are so. On the boundary, rounding may leave none.</summary>
        public double LogNone => Inner.LogNone(LogUnaffected) is var log && double.IsNaN(log) ? double.NegativeInfinity : log;
    }
}
