namespace BilateralModels.Ordinal;

/// <summary>
/// Each row's score and expected information in its predictors: one for each threshold of each organ, and then the dependence. Organs
/// that share their covariates share their predictors. The kernel sums them over the slopes, and these terms over the other parameters.
/// </summary>
internal sealed unsafe class GradeTerms : RowTerms
{
    private readonly ModelKernel model;
    private readonly Link link;
    private readonly OrganColumns[] varying;
    private readonly int grades, thresholds, columns, slots, predictors;

    // Where each kind of strip starts. The first is all zeros.
    private readonly int marginStart, cellStart, columnStart, scoreStart, totalStart, informationStart;

    // The cells of a lone organ and of a pair, each with the number of cells like it.
    private readonly (GradeCell Cell, int Times)[] loneCells, pairCells;

    /// <summary>
    /// Each organ's varying columns have a coefficient at each threshold, and the first is all ones. The slots are the sums that the kernel
    /// keeps over the covariates.
    /// </summary>
    public GradeTerms(OrdinalDesign design, ModelKernel model, Link link, OrganColumns[] varying, int slots)
    {
        this.model = model;
        this.link = link;
        this.varying = varying;
        this.slots = slots;
        grades = design.Grades;
        thresholds = design.Thresholds;
        columns = varying[0].Stored.Length;
        predictors = 2 * design.Thresholds + 1;
        Parameters = new double[columns * thresholds + 1];
        marginStart = 1;
        cellStart = marginStart + 2 * thresholds * OrganStrip.Strips;
        columnStart = cellStart + GradeCells.StripsFor(thresholds);
        scoreStart = columnStart + 2 * columns;
        totalStart = scoreStart + predictors;
        informationStart = totalStart + 2 * predictors;
        Needs = (Parameters.Length * (1 + Parameters.Length + slots), informationStart + predictors * (predictors + 1) / 2);

        bool alike = design.Rows.Second is null;
        IEnumerable<int> all = Enumerable.Range(0, grades);
        loneCells = [.. all.Select(j => (CellOf(j, -1), 1))];
        pairCells = model.HasDependence
            ? [.. all.SelectMany(j => all.Where(k => !alike || k <= j).Select(k => (CellOf(j, k), alike && k < j ? 2 : 1)))]
            : [.. loneCells, .. all.Select(k => (CellOf(-1, k), 1))];
    }

    /// <summary>For the next pass: each varying column's coefficient at each threshold, and then the working dependence.</summary>
    public double[] Parameters { get; }

    /// <summary>
    /// The sums are the parameters' score, their information, and what each shares with the kernel's slots, with its sign changed.
    /// </summary>
    public (int Sums, int Strips) Needs { get; }

    private int Dependence => predictors - 1;

    public override void Compute(Block block, bool information)
    {
        (int grade1, int grade2) = Grading.Split(block.Segment.Stratum, grades);
        Clear(block, 0, 1);
        Clear(block, scoreStart, information ? Needs.Strips : totalStart);
        GradeMargins first = Margins(block, 0, out bool extreme);
        GradeMargins second = first;
        if (grade2 >= 0 && (block.TwoOrgans || extreme))
        {
            second = Margins(block, 1, out bool alsoExtreme);
            extreme |= alsoExtreme;
        }

        if (extreme)
        {
            first.Hold(link, grade1, block.Count);
            if (grade2 >= 0)
            {
                second.Hold(link, grade2, block.Count);
            }
        }

        // Independent organs are two lone ones.
        (GradeCell seen, GradeCell fellow) = model.HasDependence || grade2 < 0
            ? (CellOf(grade1, grade2), default(GradeCell)) : (CellOf(grade1, -1), CellOf(-1, grade2));
        var cells = new GradeCells(model, Parameters[^1], block, first, second, Strip(block, cellStart), stackalloc int[2 * thresholds]);
        Span<int> moved = stackalloc int[GradeCells.Slopes];
        foreach ((GradeCell cell, int times) in grade2 < 0 ? loneCells : pairCells)
        {
            bool observed = cell == seen || cell == fellow;
            if (!observed && !information)
            {
                continue;
            }

            bool possible = cells.Fill(cell);
            if (observed && extreme)
            {
                block.Sums.Value += (cell == seen ? first.Correct(block, cells, 0, grade1) : 0)
                    + (grade2 >= 0 && (model.HasDependence || cell == fellow) ? second.Correct(block, cells, 2, grade2) : 0);
            }

            FindPredictors(cell, block, cells, moved);
            if (observed)
            {
                block.Sums.Value += possible ? AddScore(block, cells, moved) : double.NegativeInfinity;
            }

            if (information)
            {
                AddInformation(block, cells, moved, times);
            }
        }

        SumOverThresholds(block, information);
    }

    public override void Accumulate(Block block, KernelColumns covariates, bool information, double* sums)
    {
        int size = Parameters.Length;
        int count = block.Count;
        double* score = sums;
        double* square = score + size;
        double* shared = square + size * size;
        double* product = block.Spare;
        for (int a = 0; a < predictors; a = Next(a, block))
        {
            for (int c = 0; c < ColumnsOf(a); c++)
            {
                int own = ParameterOf(a, c);
                nint x = (nint)Column(block, a, c);
                score[own] += Dot(Score(block, a), (double*)x, count);
                for (int side = 0; information && side < (block.TwoOrgans ? 2 : 1); side++)
                {
                    covariates.AddProducts(side, Times(Total(block, a, side)), block, shared + own * slots);
                }

                for (int b = 0; information && b <= a; b = Next(b, block))
                {
                    double* weighted = Times(Information(block, a, b));
                    for (int d = 0; d < ColumnsOf(b); d++)
                    {
                        int other = ParameterOf(b, d);
                        double sum = Dot(weighted, Column(block, b, d), count);
                        square[own * size + other] += sum;
                        square[other * size + own] += a == b ? 0 : sum;
                    }
                }

                double* Times(double* values)
                {
                    if (c > 0)
                    {
                        Strips.Multiply(values, (double*)x, product, count);
                    }

                    return c > 0 ? product : values;
                }
            }
        }
    }

    /// <summary>Writes one row's weighted score for the thresholds and the dependence.</summary>
    public void CopyScore(Block block, int row, Span<double> score)
    {
        score.Clear();
        for (int a = 0; a < predictors; a = Next(a, block))
        {
            score[ParameterOf(a, 0)] += Score(block, a)[row];
        }
    }

    /// <summary>One row's part, in the coordinates to which the map takes the design's coefficients and these parameters.</summary>
    public SubjectPart PartOf(Block block, int row, KernelRows design, Matrix map)
    {
        int[] used = Arrays.Where(predictors, a => a < thresholds || a == Dependence || block.TwoOrgans);
        var functions = new Matrix(used.Length, map.Rows);
        var information = new Matrix(used.Length, used.Length);
        foreach ((int k, int a) in used.Index())
        {
            double[] raw = Vectors.Unit(map.Columns, design.Width + ParameterOf(a, 0));
            for (int j = 0; a != Dependence && j < design.Width; j++)
            {
                raw[j] = -(a < thresholds ? design.First : design.Second!)[block.Start + row, j];
            }

            map.Multiply(raw, functions.Row(k));
            Array.ConvertAll(used, b => Information(block, a, b)[row]).CopyTo(information.Row(k));
        }

        return SubjectPart.Of(functions, Array.ConvertAll(used, a => Score(block, a)[row]), information);
    }

    private static double Dot(double* a, double* b, int count) => Vectors.Dot(new(a, count), new(b, count));

    private static double* Strip(Block block, int index) => block.Own + index * Simd.Stride;

    private static void Clear(Block block, int from, int to) => new Span<double>(Strip(block, from), (to - from) * Simd.Stride).Clear();

    private GradeCell CellOf(int first, int second) =>
        new(Math.Max(first, 0), first < 0 ? grades : first + 1, Math.Max(second, 0), second < 0 ? grades : second + 1);

    private int Next(int predictor, Block block) => predictor + 1 == thresholds && !block.TwoOrgans ? Dependence : predictor + 1;

    private int ColumnsOf(int predictor) => predictor == Dependence ? 1 : columns;

    private int ParameterOf(int predictor, int column) =>
        predictor == Dependence ? Parameters.Length - 1 : column * thresholds + predictor % thresholds;

    private double* Column(Block block, int predictor, int column) =>
        column == 0 ? block.Ones : Strip(block, columnStart + predictor / thresholds * columns + column);

    private double* Score(Block block, int predictor) => Strip(block, scoreStart + predictor);

    private double* Information(Block block, int a, int b) =>
        Strip(block, informationStart + (a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a));

    /// <summary>The information that a predictor shares with all of one organ's together.</summary>
    private double* Total(Block block, int predictor, int side) => Strip(block, totalStart + 2 * predictor + side);

    private GradeMargins Margins(Block block, int organ, out bool extreme)
    {
        var margins = new GradeMargins(Strip(block, marginStart + organ * thresholds * OrganStrip.Strips), grades, block.Own, block.Ones);
        int side = block.TwoOrgans ? organ : 0;
        for (int j = 0; j < thresholds; j++)
        {
            Strips.Line((side == 0 ? block.First : block.Second).Eta, -1, Parameters[j], margins[j + 1].Eta, block.Count);
        }

        for (int c = 1; c < columns; c++)
        {
            double* column = Column(block, side * thresholds, c);
            DesignLoops.Copy(varying[side].Stored[c], 1, block, column);
            for (int j = 0; j < thresholds; j++)
            {
                Strips.Add(margins[j + 1].Eta, Parameters[c * thresholds + j], column, margins[j + 1].Eta, block.Count);
            }
        }

        extreme = margins.Fill(link, block);
        return margins;
    }

    /// <summary>The predictor of each of a cell's slopes, or −1 where it has none. Two slopes in one predictor become one.</summary>
    private void FindPredictors(GradeCell cell, Block block, GradeCells cells, Span<int> moved)
    {
        int Of(int cut, int side) => cut == 0 || cut == grades ? -1 : (block.TwoOrgans ? side * thresholds : 0) + cut - 1;
        moved[0] = Of(cell.Low1, 0);
        moved[1] = Of(cell.High1, 0);
        moved[2] = Of(cell.Low2, 1);
        moved[3] = Of(cell.High2, 1);
        moved[4] = model.HasDependence && !block.Segment.Lone ? Dependence : -1;
        for (int k = 2; k < 4; k++)
        {
            // Under a strong dependence the two nearly cancel, so they must be added before they are squared.
            if (moved[k] >= 0 && moved[..2].IndexOf(moved[k]) is >= 0 and var same)
            {
                Strips.Add(cells.Slope(same), 1, cells.Slope(k), cells.Slope(same), block.Count);
                Strips.Add(cells.Score(same), 1, cells.Score(k), cells.Score(same), block.Count);
                moved[k] = -1;
            }
        }
    }

    /// <summary>Adds the score of the observed cell, and returns its log-likelihood.</summary>
    private double AddScore(Block block, GradeCells cells, ReadOnlySpan<int> moved)
    {
        for (int k = 0; k < moved.Length; k++)
        {
            if (moved[k] >= 0)
            {
                Strips.Add(Score(block, moved[k]), 1, cells.Score(k), Score(block, moved[k]), block.Count);
            }
        }

        new Span<double>(block.Spare, block.Count).Clear();
        Strips.AddLog(block.Spare, 1, cells.Chance, block.Count);
        return Dot(block.Spare, block.Terms.Weight, block.Count);
    }

    private void AddInformation(Block block, GradeCells cells, ReadOnlySpan<int> moved, int times)
    {
        for (int k = 0; k < moved.Length; k++)
        {
            for (int l = 0; l <= k && moved[k] >= 0; l++)
            {
                if (moved[l] >= 0)
                {
                    Strips.AddProduct(Information(block, moved[k], moved[l]), times, cells.Score(k), cells.Slope(l), block.Count);
                }
            }
        }
    }

    /// <summary>Fills the kernel's terms. An organ's own predictor moves all of its thresholds' the other way.</summary>
    private void SumOverThresholds(Block block, bool information)
    {
        TermStrip terms = block.Terms;
        int count = block.Count;
        for (int side = 0; side < (block.TwoOrgans ? 2 : 1); side++)
        {
            int first = side * thresholds;
            double* score = side == 0 ? terms.U1 : terms.U2;
            double* own = side == 0 ? terms.W11 : terms.W22;
            for (int a = 0; information && a < predictors; a = Next(a, block))
            {
                for (int b = first; b < first + thresholds; b++)
                {
                    Strips.Add(Total(block, a, side), 1, Information(block, a, b), Total(block, a, side), count);
                }
            }

            for (int a = first; a < first + thresholds; a++)
            {
                Strips.Add(a == first ? block.Own : score, -1, Score(block, a), score, count);
                if (information)
                {
                    Strips.Add(a == first ? block.Own : own, 1, Total(block, a, side), own, count);
                    Strips.Add(a == first ? block.Own : terms.W12, 1, Total(block, a, 0), terms.W12, side == 0 ? 0 : count);
                }
            }
        }
    }
}
