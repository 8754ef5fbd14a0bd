namespace BilateralModels.Numerics;

/// <summary>
/// The half-plane X &gt; h of two independent standard normals, cut by the ray from the origin through (h, g). Any bivariate normal
/// probability is made of such wedges (Owen 1956). Each is good to about eleven digits, however small it is.
/// </summary>
/// <typeparam name="T">The register.</typeparam>
internal struct NormalWedges<T>
    where T : struct, ILanes<T>
{
    /// <summary>The chance between the axis and the ray, which is Owen's T(h, g/h).</summary>
    public T Inner;

    /// <summary>The chance beyond the ray. The two add up to half the half-plane's.</summary>
    public T Outer;

    /// <summary>The chance that one standard normal exceeds g.</summary>
    public T Tail;

    /// <summary>The density at (h, g).</summary>
    public T Density;
}

/// <summary>The normal quantile, and the wedges. They are calls of their own, being too long to inline.</summary>
internal static class NormalWedges
{
    // With both h and g past this, the outer wedge is too small a part of the whole to be found by subtraction.
    private const double Far = 3;

    // Keeps a ratio of two quantiles defined at a rate of a half.
    private const double LeastQuantile = 1e-100;

    // Past this exponent the vector exponential would stop falling.
    private const double LeastExponent = -690;

    // Pairs of a squared node and a weight, for the positive half of the 20-point Gauss–Legendre rule.
    private static ReadOnlySpan<double> Legendre =>
    [
        0.005856308436795615, 0.15275338713072578, 0.0518863939803237, 0.14917298647260366,
        0.13965624074297703, 0.14209610931838187, 0.2609850936822264, 0.13168863844917653,
        0.4045642847657475, 0.11819453196151825, 0.5570113146004433, 0.10193011981724026,
        0.7041172924000904, 0.08327674157670467, 0.8321716520870234, 0.06267204833410944,
        0.9292418765798955, 0.04060142980038622, 0.9863044145193488, 0.017614007139153273,
    ];

    // Pairs of a node and a weight, for the 12-point Gauss–Laguerre rule.
    private static ReadOnlySpan<double> Laguerre =>
    [
        0.1157221173580205, 0.26473137105543654, 0.6117574845151308, 0.3777592758731421,
        1.512610269776419, 0.24408201131987906, 2.833751337743507, 0.09044922221168182,
        4.5992276394183484, 0.020102381154634218, 6.844525453115177, 0.0026639735418653335,
        9.621316842456867, 0.0002032315926630013, 13.006054993306348, 8.365055856819926e-06,
        17.116855187462257, 1.6684938765409212e-07, 22.151090379397004, 1.342391030515004e-09,
        28.487967250984, 3.0616016350351023e-12, 37.09912104446692, 8.148077467426094e-16,
    ];

    /// <summary>The value that a standard normal exceeds with a chance of at most a half.</summary>
    [MethodImpl(Simd.Hot)]
    public static T Quantile<T>(T tail)
        where T : struct, ILanes<T>
    {
        // Hastings' approximation is within 5e-4, and four terms of the inverse's series from there leave about 1e-15.
        tail = T.Max(tail, Tolerances.Underflow);
        T t = T.Sqrt(VectorMath.Log(tail) * -2);
        T x = t - T.MultiplyAdd(T.MultiplyAdd(t, 0.010328, 0.802853), t, 2.515517)
            / T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(t, 0.001308, 0.189269), t, 1.432788), t, 1);
        x = T.Max(x, 0);
        T square = x * x;
        T u = (VectorMath.ScaledNormalTail(x) - tail * VectorMath.Exp(square * 0.5)) * (1 / VectorMath.InverseRootTwoPi);
        T series = T.MultiplyAdd(u, x * T.MultiplyAdd(square, 0.25, 7.0 / 24), T.MultiplyAdd(square, 1.0 / 3, 1.0 / 6));
        series = T.MultiplyAdd(u, T.MultiplyAdd(u, series, x * 0.5), 1);
        return T.Max(T.MultiplyAdd(u, series, x), LeastQuantile);
    }

    /// <summary>The wedges at a positive h, whose half-plane has the given chance, and a g from 0 up.</summary>
    [MethodImpl(Simd.Hot)]
    public static void At<T>(T h, T beyond, T g, out NormalWedges<T> wedges)
        where T : struct, ILanes<T>
    {
        T near = T.Min(h, g);
        T exponent = T.MultiplyAdd(h, h, g * g) * -0.5;
        T density = T.IfLess(exponent, LeastExponent, 0, VectorMath.Exp(exponent) * (0.5 / Math.PI));
        T tail = UpperTail(g);
        T owen = Owen(T.Max(h, g), near);
        T half = beyond * 0.5;

        // The quadrant beyond (h, g) is this outer wedge and that of (g, h).
        T outer = T.IfLess(h, g, owen - tail * (0.5 - beyond), half - owen);
        if (T.AnyLess(Far, near))
        {
            outer = T.IfLess(Far, near, density * OuterOverDensity(h, g), outer);
        }

        // Rounding must not leave a wedge far smaller than its own density allows.
        outer = T.IfLess(exponent, LeastExponent, 0, T.Max(outer, density * h * Tolerances.Difference / (1 + g * g * g)));
        wedges.Outer = outer;
        wedges.Tail = tail;
        wedges.Density = density;
        wedges.Inner = T.IfLess(g, T.Min(h, Far), owen, half - outer);
    }

    [MethodImpl(Simd.Hot)]
    private static T UpperTail<T>(T x)
        where T : struct, ILanes<T> => VectorMath.Exp(x * x * -0.5) * VectorMath.ScaledNormalTail(T.Min(x, 40));

    /// <summary>T(h, g/h) for g up to h.</summary>
    [MethodImpl(Simd.Hot)]
    private static T Owen<T>(T h, T g)
        where T : struct, ILanes<T>
    {
        T ratio = g / h;
        T slope = ratio * ratio;
        T start = h * h * -0.5;
        T fall = g * g * -0.5;
        T sum = 0;
        for (int k = 0; k < Legendre.Length; k += 2)
        {
            sum += VectorMath.Exp(T.MultiplyAdd(fall, Legendre[k], start)) * Legendre[k + 1] / T.MultiplyAdd(slope, Legendre[k], 1);
        }

        return sum * ratio * (0.5 / Math.PI);
    }

    /// <summary>The integral along the edge X = h from g on, in the fall of the log density.</summary>
    [MethodImpl(Simd.Hot)]
    private static T OuterOverDensity<T>(T h, T g)
        where T : struct, ILanes<T>
    {
        T sum = 0;
        for (int k = 0; k < Laguerre.Length; k += 2)
        {
            T square = T.MultiplyAdd(g, g, 2 * Laguerre[k]);
            sum += Laguerre[k + 1] / (T.MultiplyAdd(h, h, square) * T.Sqrt(square));
        }

        return sum * h;
    }
}
