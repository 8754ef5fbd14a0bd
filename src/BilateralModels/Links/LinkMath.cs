namespace BilateralModels.Links;

internal readonly struct LogitMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        T odds = VectorMath.Exp(eta);
        complement = 1 / (odds + 1);
        rate = odds * complement;
        slope = rate * complement;
    }

    public static double Predictor(double rate) => Math.Log(rate / (1 - rate));

    public static (double Log, double Hazard) FarTail(double eta) => (-Math.Abs(eta), 1);
}

internal readonly struct ProbitMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        T x = T.Min(T.Abs(eta), 40);
        T bell = VectorMath.Exp(x * x * -0.5);
        T tail = bell * VectorMath.ScaledNormalTail(x);
        T rest = 1 - tail;
        rate = T.IfLess(eta, 0, tail, rest);
        complement = T.IfLess(eta, 0, rest, tail);
        slope = bell * VectorMath.InverseRootTwoPi;
    }

    public static double Predictor(double rate) => -Tails.NormalCritical(rate);

    public static (double Log, double Hazard) FarTail(double eta) => PowerLink.FarTail(eta, 1, VectorMath.InverseRootTwoPi);
}

internal readonly struct CLogLogMath : ILinkMath
{
    /// <summary>2t²/(e^t − 1) at its peak, t = 1.59362.</summary>
    public const double Bound = 1.2952204757838298;

    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        T hazard = T.Min(VectorMath.Exp(eta), 700);
        T part = VectorMath.ExpParts(0 - hazard, out T scale) * scale;
        complement = scale + part;
        rate = 1 - scale - part;
        slope = hazard * complement;
    }

    public static double Predictor(double rate) => Math.Log(-VectorMath.LogP1(-rate));

    public static (double Log, double Hazard) FarTail(double eta)
    {
        double hazard = Math.Exp(Math.Min(eta, 50));
        return eta < 0 ? (eta, 1) : (-hazard, hazard);
    }
}

internal readonly struct LogLogMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T> => CLogLogMath.Evaluate(0 - eta, out complement, out rate, out slope);

    public static double Predictor(double rate) => -Math.Log(-Math.Log(rate));

    public static (double Log, double Hazard) FarTail(double eta) => CLogLogMath.FarTail(-eta);
}

internal readonly struct LaplaceMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        slope = VectorMath.Exp(0 - T.Abs(eta)) * 0.5;
        rate = T.IfLess(eta, 0, slope, 1 - slope);
        complement = T.IfLess(eta, 0, 1 - slope, slope);
    }

    public static double Predictor(double rate) => rate < 0.5 ? Math.Log(2 * rate) : -Math.Log(2 * (1 - rate));

    public static (double Log, double Hazard) FarTail(double eta) => (-Math.Abs(eta) - Math.Log(2), 1);
}

internal readonly struct LogMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        T part = VectorMath.ExpParts(eta, out T scale) * scale;
        rate = scale + part;
        slope = rate;
        complement = 1 - scale - part;
    }

    public static double Predictor(double rate) => Math.Log(rate);

    public static (double Log, double Hazard) FarTail(double eta) => (eta, 1);
}

internal readonly struct IdentityMath : ILinkMath
{
    [MethodImpl(Simd.Inline)]
    public static void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>
    {
        rate = eta;
        complement = 1 - eta;
        slope = 1;
    }

    public static double Predictor(double rate) => rate;

    public static (double Log, double Hazard) FarTail(double eta) => (double.NegativeInfinity, 1);
}
