using OxyPlot;

namespace BilateralModels.Plots;

/// <summary>Measures text. OxyPlot's own measurer gives points for pixels and knows only Latin letters, which clips labels.</summary>
internal sealed class TextRuler : ClippingRenderContext
{
    // Without Arial a reader may get DejaVu Sans or Verdana, which are about a fifth wider.
    private const double WidestFallback = 1.22;

    private readonly PortableDocumentFontFamily arial = StandardFonts.Helvetica;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        PortableDocumentFont font = arial.GetFont(fontWeight > FontWeights.Normal, italic: false);
        double Width(char letter) =>
            letter == '\u200B' ? 0 : letter < 127 ? font.Widths[letter - font.FirstChar] / 1000.0 : letter < '\u1100' ? 0.7 : 1;
        string[] lines = (text ?? "").ReplaceLineEndings("\n").Split('\n');
        double widest = lines.Max(line => line.Where(letter => letter >= ' ').Sum(Width));
        return new(WidestFallback * fontSize * widest, 1.2 * fontSize * lines.Length);
    }

    // A render context must be able to draw, but the exporter asks this one only for sizes.
    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) => throw new NotSupportedException();

    protected override void SetClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    protected override void ResetClip() => throw new NotSupportedException();
}
